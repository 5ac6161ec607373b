import pytest

from inspector.designs.design_files import design_to_json
from tests.validation.test_verandah import flat_truss


@pytest.fixture
def porch(run, tmp_path):
    path = tmp_path / "porch.toml"
    path.write_text(run("design", "verandah", "--example").out)
    return path


def test_the_example_passes_and_a_longer_span_does_not(run, porch):
    shown = run("design", "verandah", porch)
    assert (shown.code, "post uplift" in shown.out, "OVER" in shown.out) == (0, True, False)
    porch.write_text(porch.read_text().replace("span = 2700", "span = 6000"))
    shown = run("design", "verandah", porch)
    assert (shown.code, "OVER" in shown.out) == (1, True)


def test_a_truss_gives_the_loads_and_studs_hold(run, porch, tmp_path):
    design, half = flat_truss(snow_kpa=0.3)
    (tmp_path / "T01.json").write_text(design_to_json(design))
    porch.write_text(porch.read_text() + '[[studs]]\nkind = "jamb"\nopening = 1800\n')
    outcome = run("design", "verandah", porch, "--truss", tmp_path / "T01.json", "--bearing", 2, "--json")
    (result,) = outcome.json
    assert (outcome.code, result["loads"][0]["value"]) == (3, pytest.approx(0.5 * half, rel=0.03))
    assert all(step["wording"]["working"]["id"] for step in result["steps"])


def test_a_misspelt_field_is_named(run, porch):
    porch.write_text(porch.read_text().replace("continuous", "continous"))
    refused = run("design", "verandah", porch)
    assert (refused.code, "did you mean 'continuous'" in refused.err) == (2, True)
