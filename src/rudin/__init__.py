"""Low-correlation digit sequences, and exact answers to how random they look.

Every public name is here, and the modules behind them are private. Examples assume `import rudin`.

>>> u = rudin.load("rudin-shapiro")
>>> u[:8]
array([0, 0, 0, 1, 0, 0, 1, 0], dtype=uint8)
>>> rudin.decide(u)
Order 2: uncorrelated at every shift: the difference condition holds.

Start from `load`, `BlockAdditive` or `Automaton`, and ask with `analyze`, `correlation`, `decide`
or `sidelobes`. Sequences and results are immutable. A result prints for people and shows as a table
in a notebook, and most have `to_json()`.

In the definitions, k is the base, G the group, N a length and r a shift. A shift or a length is an
integer, or a tuple in d dimensions. psi is the sequence under a character, as `phases` gives it.
"""

from rudin.algebra.algebraic import Algebraic
from rudin.algebra.cyclotomic import Cyclotomic
from rudin.algebra.groups import Group
from rudin.catalogue import names
from rudin.census.run import Census, CensusClass, run_census
from rudin.codes.complete import complete_code
from rudin.codes.golay import golay_pair
from rudin.codes.merit import Merit, autocorrelation, cross_correlation, merit, power_spectrum
from rudin.codes.phases import ComplementarySet, complementary_set, phases
from rudin.codes.tones import multitone
from rudin.correlations.bounds import Bound, bound
from rudin.correlations.correlation import correlation
from rudin.correlations.factors import (
    factor_count,
    factor_counts,
    factor_frequencies,
    letter_frequencies,
)
from rudin.correlations.fibres import Fibre, correlation_matrix, fibre, primitivity_exponent
from rudin.correlations.representation import LinearRepresentation, linear_representation
from rudin.correlations.result import Correlation
from rudin.correlations.worst import WorstDeviation, worst_deviation
from rudin.diffraction.atoms import Atom
from rudin.diffraction.result import Spectrum
from rudin.diffraction.spectrum import spectrum
from rudin.errors import FileError, InputError, LimitError, MissingExtraError, RudinError
from rudin.expressions.derive import derive
from rudin.expressions.total import Total, total
from rudin.formats.certificate import Verification, save_certificate, verify
from rudin.formats.finds import write_finds
from rudin.formats.lags import write_autocorrelation
from rudin.formats.reading import load, load_matrices, load_matrix, load_signal
from rudin.formats.sound import write_wave
from rudin.formats.terms import write_terms
from rudin.formats.writing import export
from rudin.limits import raised_limits
from rudin.matrices.best import BestCode, best_code
from rudin.matrices.build import Existence, difference_matrix, existence_table, search_matrix
from rudin.matrices.classification import classify
from rudin.matrices.designs import equivalence_classes, orthogonal_array
from rudin.matrices.equivalence import equivalent, normal_form
from rudin.matrices.shuffles import random_equivalent, random_sequence
from rudin.matrices.signs import hadamard, hadamard_factors
from rudin.proofs.decide import Verdict, Witness, decide
from rudin.proofs.independence import Independence, independent
from rudin.randomness.measures import measures
from rudin.randomness.table import Measure, Measures
from rudin.report.analysis import Analysis, analyze
from rudin.report.page import write_html
from rudin.report.paper import Claim, check_paper
from rudin.report.pictures.frame import save_figure
from rudin.report.pictures.patterns import plot_convergence, plot_correlation, plot_heatmap
from rudin.report.pictures.shifts import plot_autocorrelation, plot_growth, plot_sidelobes
from rudin.report.pictures.signals import plot_spectrum, plot_sums
from rudin.report.pictures.terms import plot_paper_figure, plot_terms
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.condition import Condition, difference_condition
from rudin.sequences.equality import Equality, equal
from rudin.sequences.identify import Fit, identify
from rudin.sequences.morphic import Morphic
from rudin.sequences.morphism import Morphism
from rudin.sequences.term_by_term import Product, TermList
from rudin.sequences.woven import weave
from rudin.spectra.sidelobes import Sidelobes, merit_limit, sidelobes
from rudin.spectra.sums import PartialSums, partial_sums
from rudin.spectra.values import Autocorrelation

__version__ = "1.1.0"

__all__ = [
    "Algebraic",
    "Analysis",
    "Atom",
    "Autocorrelation",
    "Automaton",
    "BestCode",
    "BlockAdditive",
    "Bound",
    "Census",
    "CensusClass",
    "Claim",
    "ComplementarySet",
    "Condition",
    "Correlation",
    "Cyclotomic",
    "Equality",
    "Existence",
    "Fibre",
    "FileError",
    "Fit",
    "Group",
    "Independence",
    "InputError",
    "LimitError",
    "LinearRepresentation",
    "Measure",
    "Measures",
    "Merit",
    "MissingExtraError",
    "Morphic",
    "Morphism",
    "PartialSums",
    "Product",
    "RudinError",
    "Sequence",
    "Sidelobes",
    "Spectrum",
    "TermList",
    "Total",
    "Verdict",
    "Verification",
    "Witness",
    "WorstDeviation",
    "analyze",
    "autocorrelation",
    "best_code",
    "bound",
    "check_paper",
    "classify",
    "complementary_set",
    "complete_code",
    "correlation",
    "correlation_matrix",
    "cross_correlation",
    "decide",
    "derive",
    "difference_condition",
    "difference_matrix",
    "equal",
    "equivalence_classes",
    "equivalent",
    "existence_table",
    "export",
    "factor_count",
    "factor_counts",
    "factor_frequencies",
    "fibre",
    "golay_pair",
    "hadamard",
    "hadamard_factors",
    "identify",
    "independent",
    "letter_frequencies",
    "linear_representation",
    "load",
    "load_matrices",
    "load_matrix",
    "load_signal",
    "measures",
    "merit",
    "merit_limit",
    "multitone",
    "names",
    "normal_form",
    "orthogonal_array",
    "partial_sums",
    "phases",
    "plot_autocorrelation",
    "plot_convergence",
    "plot_correlation",
    "plot_growth",
    "plot_heatmap",
    "plot_paper_figure",
    "plot_sidelobes",
    "plot_spectrum",
    "plot_sums",
    "plot_terms",
    "power_spectrum",
    "primitivity_exponent",
    "raised_limits",
    "random_equivalent",
    "random_sequence",
    "run_census",
    "save_certificate",
    "save_figure",
    "search_matrix",
    "sidelobes",
    "spectrum",
    "total",
    "verify",
    "weave",
    "worst_deviation",
    "write_autocorrelation",
    "write_finds",
    "write_html",
    "write_terms",
    "write_wave",
]
