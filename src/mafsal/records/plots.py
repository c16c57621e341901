"""The figure of a scaled suite's spectra."""

from __future__ import annotations

import math

from matplotlib.figure import Figure

from mafsal.records.scaled import ScaledSuite


def spectra_figure(scaled: ScaledSuite) -> Figure:
    """Draw the spectra of a scaled suite against the spectrum that the code requires.

    The figure shows each pair's spectrum, their mean, the target, and the range of periods that is checked.

    Args:
        scaled: The result of `scale_for_buildings`.

    Returns:
        A Matplotlib figure of pseudo-acceleration in g against period in s. `save_figure` writes it.

    Raises:
        AttributeError: If the argument is not a `ScaledSuite`. The function makes no check of its own.

    Example:
        >>> house = mafsal.read_building("models/house.toml")
        >>> scaled = mafsal.scale_for_buildings(mafsal.read_suite("records/house.toml"), [house])
        >>> mafsal.save_figure(mafsal.spectra_figure(scaled), "spectra.png")
    """
    table = scaled.spectra_table()
    period, inside = table["period_s"], table[table["in_range"]]
    figure = Figure(figsize=(7, 4.4), layout="constrained")
    axes = figure.subplots()
    axes.axvspan(
        *scaled.range_s, color="#f3efe2", label="Matched range" if scaled.seeds else "0.2 Tp to 1.5 Tp"
    )
    # A matched pair's SRSS is brought to the size of one component, which is what the code checks.
    components = 1 + bool(scaled.pairs[0].components[1])
    each = scaled.pair_spectra_g / (math.sqrt(components) if scaled.seeds else 1.0)
    lines = axes.plot(period, each.T, color="0.65", linewidth=0.6)
    combined = (", SRSS / √2" if scaled.seeds else ", SRSS") * (components > 1)
    done = "matched" if scaled.seeds else "scaled"
    lines[0].set_label(f"{len(lines)} {done} record{'s' * (len(lines) > 1)}{combined}")
    axes.plot(period, table["mean_g"], color="#0b5394", linewidth=2, label="Mean")
    if table["target_g"].notna().any():
        axes.plot(period, table["target_g"], "k--", linewidth=1.2, label="Target")
        label = f"Required, {scaled.required_ratio:g} × target"
        axes.plot(inside["period_s"], inside["required_g"], color="#c0392b", linewidth=1.6, label=label)
    axes.set(xlim=(0, period.max()), ylim=(0, None), xlabel="Period (s)")
    axes.set_ylabel("Pseudo-acceleration, 5 % damping (g)")
    axes.set_title(f"{scaled.name}; target: {scaled.target}", fontsize=10, parse_math=False)
    axes.legend(frameon=False)
    axes.spines[["top", "right"]].set_visible(False)
    return figure
