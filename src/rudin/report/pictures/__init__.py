"""Pictures, as Matplotlib figures with captions."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from rudin.report.pictures.automaton import plot_automaton
from rudin.report.pictures.fluctuation import plot_fluctuation
from rudin.report.pictures.growth import plot_growth
from rudin.report.pictures.patterns import plot_convergence, plot_correlation, plot_heatmap
from rudin.report.pictures.shifts import plot_autocorrelation, plot_sidelobes
from rudin.report.pictures.spectrum import plot_spectrum
from rudin.report.pictures.sums import plot_sums
from rudin.report.pictures.terms import plot_terms

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLOTS: dict[str, Callable[..., "Figure"]] = {
    "terms": plot_terms,
    "automaton": plot_automaton,
    "autocorrelation": plot_autocorrelation,
    "sidelobes": plot_sidelobes,
    "growth": plot_growth,
    "sums": plot_sums,
    "fluctuation": plot_fluctuation,
    "spectrum": plot_spectrum,
    "convergence": plot_convergence,
    "correlation": plot_correlation,
    "heatmap": plot_heatmap,
}
