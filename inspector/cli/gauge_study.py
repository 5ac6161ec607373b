"""`gauge-study`: how well the camera measures, on the plant's own photos."""

from pathlib import Path
from typing import Annotated

import typer

from design_core.model import InputError
from inspector.cameras.calibrations import load_lens
from inspector.cli.arguments import Camera, DesignFile
from inspector.cli.terminal import AsJson, counted, err, figure, out, print_json, progress, table, warn
from inspector.files.durable import write_atomically
from inspector.gauge_study.calipers import References, blank_sheet, read_calipers
from inspector.gauge_study.study import Characteristic, Study, analyse
from inspector.gauge_study.trials import measure_rounds, rounds_in
from inspector.home.data_folder import DataFolder


def gauge_study(
    design_file: DesignFile,
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Holds <operator>/<joint>_<face>_<trial>.jpg.")],
    calipers: Annotated[Path | None, typer.Option(help="Reference readings: CSV, XLSX or measurement lines.")] = None,
    template: Annotated[Path | None, typer.Option(help="Only write a blank sheet for those readings.")] = None,
    camera: Camera = None,
    as_json: AsJson = False,
) -> None:
    """Bias, repeatability and reproducibility against each tolerance, by the AIAG ANOVA method. Logs nothing."""
    data = DataFolder.locate()
    design, policy = data.read_design(design_file), data.policy()
    rounds = rounds_in(folder, design)
    if template:
        if template.exists():
            raise InputError(f"{template} exists already, and may hold readings; give another name")
        faces = {face for one in rounds for face in one.photos}
        write_atomically(template, blank_sheet(design, faces, xlsx=template.suffix.lower() == ".xlsx"))
        err.print(f"Wrote {template}.")
        return
    references = read_calipers(calipers, design) if calipers else References()
    measuring = measure_rounds(design, rounds, load_lens(data.path, camera) if camera else None)
    trials = list(progress(measuring, sum(len(one.photos) for one in rounds), "Measuring"))
    study = analyse(design, trials, references.values, policy)
    warn(*(f"{photo}: {reason}" for photo, reason in study.retakes.items()), *references.notes, *study.warnings)
    if as_json:
        print_json(study)
    else:
        _print_study(study)


def _print_study(study: Study) -> None:
    out.print(
        f"Gauge study of {study.job} {study.mark}: {counted(study.trials, 'measurement')} by "
        f"{counted(len(study.operators), 'operator')}, {counted(len(study.retakes), 'retake')}\n"
    )
    numbers: tuple[str, ...] = ("Tolerance", "Parts", "Repeat.", "Reprod.", "GRR", "% of tol.", "ndc")
    spreads = table("", *numbers, "Rating", numbers=numbers)
    numbers = ("Parts", "Bias", "95% interval", "% of tol.", "Slope")
    biases = table("", *numbers, "", numbers=numbers)
    for one in study.characteristics:
        spread, percent = one.variation, one.percent_of_tolerance
        spreads.add_row(
            _title(one),
            figure(one.tolerance, "g"),
            str(len(one.parts)),
            *(figure(deviation, ".3f") for deviation in (spread.repeatability, spread.reproducibility, spread.grr)),
            figure(percent.get("grr"), ".1f"),
            figure(spread.distinct_categories, "d"),
            one.rating or "not rated",
        )
        if one.bias:
            biases.add_row(
                _title(one) + (f" to {one.tolerance:g}" if one.quantity == "gap" and one.tolerance else ""),
                str(one.bias.parts),
                figure(one.bias.mean, "+.3f"),
                "{:+.3f} to {:+.3f}".format(*one.bias.interval) if one.bias.interval else "-",
                figure(percent.get("bias"), ".1f"),
                figure(one.bias.slope, "+.3f"),
                "significant" if one.bias.significant else "",
            )
    out.print(spreads)
    out.print(
        "\nRepeatability, reproducibility and GRR are standard deviations; 6 of GRR are set against the tolerance.\n"
        "Under 10% is acceptable, over 30% is not. A significant bias is rated on the same scale.\n"
    )
    out.print(biases if biases.row_count else "Bias was not studied: give reference readings with --calipers.")


def _title(one: Characteristic) -> str:
    return f"{one.quantity} ({one.unit})"
