"""Bringing a design in and completing it. Each step makes a new draft; no stored revision ever changes."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from design_core import placement_tolerance
from design_core.analysis import analyse
from design_core.layouts import Layout
from design_core.layouts.new import drawn_design, plated_design
from design_core.messages import fault_in, msg
from design_core.model import Design, HoldDown, InputError
from design_core.model.base import Model, Name, Positive
from design_core.model.loading import Loading
from design_core.model.plausible import refuse_implausible
from design_core.model.prose import Prose
from inspector.designs.design_files import revised
from inspector.designs.importers import apply_table, import_designs
from inspector.designs.importers.edge_splices import with_splices_on_edges
from inspector.designs.own_loads import with_own_forces
from inspector.designs.sealing import Seal, seal_design, with_quality_factor
from inspector.engineering.review import is_analysed, readiness
from inspector.engineering.shelf import ShelvedDesign, live_revisions, shelve, shelved
from inspector.plant import Plant
from inspector.records.revisions import job_terms, revision_of
from inspector.records.serials import truss_named

DRAWN_HERE = "design new"


class Added(Model):
    designs: list[ShelvedDesign]
    notes: list[Prose] = []


class Amendment(Model):
    """What is left out stays as it is."""

    job: Annotated[str, Field(max_length=200)] | None = None
    mark: Name | None = None
    standard: Name | None = None
    hold_downs: dict[str, HoldDown | None] = Field(default={}, description="By heel joint; null takes one away.")


class Loads(Model):
    spacing: Positive
    loading: Loading


class NewTruss(Model):
    layout: Layout
    loading: Loading
    plate_type: Name
    """From the plant's plate library."""


@dataclass(frozen=True)
class Upload:
    """What the engineer says of the files."""

    job: str = ""
    """When given, it replaces the one in the file."""
    seal: Seal | None = None
    splices_on_edges: bool = False
    analyse: bool = False


def import_file(plant: Plant, data: bytes, filename: str, by: str, upload: Upload) -> Added:
    designs, notes = _read(plant, data, filename, upload, lambda share: None)
    return Added(designs=shelve(plant, designs, filename, by), notes=notes)


def import_files(
    plant: Plant, files: Iterable[tuple[bytes, str]], by: str, upload: Upload, watch: Callable[[float], None]
) -> tuple[Added, list[InputError]]:
    """A file that is refused keeps no other out. Of two that hold one mark, the second is refused.

    `watch` is told how many files are done, in fractions where one holds several trusses.
    """
    added: dict[tuple[str, str], ShelvedDesign] = {}
    notes: list[Prose] = []
    refusals: list[InputError] = []
    for done, (data, filename) in enumerate(files):

        def tell(share: float, done: int = done) -> None:
            watch(done + share)

        try:
            designs, skipped = _read(plant, data, filename, upload, tell)
            for design in designs:
                if not upload.job and _is_taken_for_another(plant, design):
                    raise InputError(
                        msg(
                            "{file} names no job, and a truss of another shape is listed under its name. Type its job.",
                            file=filename,
                        )
                    )
                if first := added.get(truss_named(design.job, design.mark)):
                    raise InputError(
                        msg(
                            "{file} was left out: {other} holds the mark {mark} too.",
                            file=filename,
                            other=first.source,
                            mark=first.mark,
                        )
                    )
            added |= {each.truss: each for each in shelve(plant, designs, filename, by)}
            notes += skipped
        except InputError as error:
            refusals.append(error)
    return Added(designs=list(added.values()), notes=notes), refusals


def draw_truss(plant: Plant, new: NewTruss, by: str) -> Added:
    plate_type = plant.folder.plate_library().get(new.plate_type)
    if plate_type is None:
        raise InputError(msg("The plant's plate library has no such plate type."))
    drawn = drawn_design(new.layout, new.loading, new.plate_type, plate_type)
    refuse_implausible(drawn)
    return Added(designs=shelve(plant, [plated_design(drawn).design], DRAWN_HERE, by))


def is_drawn_here(design: Design) -> bool:
    return getattr(design.source, "format", None) == DRAWN_HERE


@dataclass(frozen=True)
class Bench:
    """One engineer's steps on one revision. With `seen`, a step is refused once its mark has changed."""

    plant: Plant
    digest: str
    by: str
    seen: str | None = None

    @property
    def design(self) -> Design:
        return self.plant.revision(shelved(self.plant, self.digest).hash).design

    def add_table(self, data: bytes, filename: str) -> Added:
        applied = apply_table(self.design, data, filename)
        return self._shelve(_up_to_date(applied.design), filename, applied.notes)

    def add_loads(self, loads: Loads) -> Added:
        """The forces of the analysis take the place of any that the design had."""
        design = revised(self.design, loads.model_dump())
        refuse_implausible(design)
        analysis = analyse(design)
        # The draft's own analysis cannot say again why its seal came off.
        return self._shelve(analysis.design, notes=analysis.warnings if analysis.design.sealed != design.sealed else ())

    def plate_again(self) -> Added:
        if not is_drawn_here(self.design):
            raise InputError(msg("Only a truss that was drawn here can be plated again."))
        return self._shelve(plated_design(self.design).design)

    def seal(self, seal: Seal) -> Added:
        _keep_pdf(self.plant, seal)
        sealed = seal_design(self.design, seal, self.plant.folder.quality_factor())
        return self._shelve(_as_signed(self.plant, sealed))

    def amend(self, amendment: Amendment) -> Added:
        design = self.design
        if any(design.joint(joint).kind != "heel" for joint in amendment.hold_downs):
            raise InputError(msg("Only a heel takes a hold-down."))
        held = amendment.model_dump()["hold_downs"]
        joints = [j.model_dump() | ({"hold_down": held[j.id]} if j.id in held else {}) for j in design.joints]
        design = revised(design, amendment.model_dump(exclude={"hold_downs"}, exclude_none=True) | {"joints": joints})
        if design.sealed and design.job.casefold() != self.design.job.casefold():
            design = _as_signed(self.plant, on_terms(design, {"placement_tolerance": None}))
        placement_tolerance(design)
        if held:
            refuse_implausible(design)
        return self._shelve(_up_to_date(design))

    def _shelve(self, design: Design, source: str | None = None, notes: Iterable[str] = ()) -> Added:
        source = source or shelved(self.plant, self.digest).source
        drafts = shelve(self.plant, [design], source, self.by, replaces=self.digest, seen=self.seen)
        return Added(designs=drafts, notes=list(notes))


def on_terms(design: Design, terms: Mapping[str, float | None]) -> Design:
    """A sealed design with a job's quality factor and placement tolerance, as far as they are given."""
    if design.sealed and "placement_tolerance" in terms:
        sealed = design.sealed.model_dump() | {"placement_tolerance": terms["placement_tolerance"]}
        design = revised(design, {"sealed": sealed})
    factor = terms.get("quality_factor")
    return with_quality_factor(design, factor) if design.sealed and factor else design


def _as_signed(plant: Plant, design: Design) -> Design:
    """What was signed for a job holds for the marks that come later, and no upload undoes a design's answers."""
    design = plant.in_force(plant.revision_for(design)).design
    if not design.sealed or _names_no_job(design):
        return design
    with plant.database.read() as session:
        terms = job_terms(session, design.job)
    return plant.in_force(revision_of(on_terms(design, terms))).design


def _names_no_job(design: Design) -> bool:
    """A file of one truss lends its own name to the job, and every job has a T01."""
    file = getattr(design.source, "file", None) or ""
    return design.job == file.rpartition(".")[0].strip() and not file.lower().endswith((".uds", ".zip"))


def _is_taken_for_another(plant: Plant, design: Design) -> bool:
    listed = live_revisions(plant, truss_named(design.job, design.mark)) if _names_no_job(design) else []
    shapes = ([member.outline for member in plant.revision(each.hash).design.members] for each in listed)
    return any(shape != [member.outline for member in design.members] for shape in shapes)


def _read(
    plant: Plant, data: bytes, filename: str, upload: Upload, watch: Callable[[float], None]
) -> tuple[list[Design], list[str]]:
    imported = import_designs(data, filename, upload.seal, plant.folder.quality_factor())
    designs = [revised(design, {"job": upload.job}) if upload.job else design for design in imported.designs]
    for design in designs:
        placement_tolerance(design)  # refuses a standard that is not known, before anything is stored
    _keep_pdf(plant, upload.seal)
    read, notes = [], list(imported.skipped)
    for design in _told_apart(designs):
        design = with_splices_on_edges(design) if upload.splices_on_edges else design
        if upload.analyse:
            design, _, caution = with_own_forces(design)
            notes += [fault_in(design.mark, caution)] if caution else []
        digest = plant.store_design(_as_signed(plant, design)).hash
        readiness(plant, digest)  # kept for the list of drafts, which has no progress bar
        read.append(plant.revision(digest).design)
        watch(len(read) / len(designs))
    return read, notes


def _told_apart(designs: list[Design]) -> Iterable[Design]:
    """An archive may give two trusses one mark, and the second must not push the first off the shelf."""
    times: Counter[tuple[str, str]] = Counter()
    for design in designs:
        times[truss := truss_named(design.job, design.mark)] += 1
        yield design if times[truss] == 1 else revised(design, {"mark": f"{design.mark[:190]} ({times[truss]})"})


def _keep_pdf(plant: Plant, seal: Seal | None) -> None:
    if seal and seal.pdf:
        plant.folder.keep_drawing(seal.pdf)


def _up_to_date(design: Design) -> Design:
    """Analysed forces follow the bearings, the lumber and the standard, so they are worked out again."""
    return analyse(design).design if is_analysed(design) else design
