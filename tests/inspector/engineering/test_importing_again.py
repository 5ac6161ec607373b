from design_core.model import parse_design
from inspector.designs.importers import import_designs
from inspector.engineering.design_work import Upload, import_file
from inspector.engineering.shelf import shelve
from tests.inspector.designs.design_files import component, quality, uds

WARNED = uds(truss := component(), quality(truss, {"1": {"W1": 9}}))


def test_a_file_with_warnings_is_one_revision_however_often_it_comes(plant):
    first, again = (import_file(plant, WARNED, "job.uds", "E", Upload()).designs[0] for _ in range(2))
    assert first.hash == again.hash and plant.revision(first.hash).design.source.wording


def test_it_is_also_the_revision_that_was_stored_without_their_wording(plant):
    (design,) = import_designs(WARNED, "job.uds").designs
    as_released = parse_design(design.model_dump(mode="json", exclude={"source": {"wording"}}))
    (stored,) = shelve(plant, [as_released], "job.uds", "E")
    assert import_file(plant, WARNED, "job.uds", "E", Upload()).designs == [stored]
