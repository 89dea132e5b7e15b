"""hw.flux_space, against what COBRApy itself finds for the model as it is."""

import pickle
import runpy
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import hullwright as hw

cobra = pytest.importorskip("cobra")
FLUXES = ["BIOMASS_toy", "EX_ac_e", "EX_o2_e"]


@pytest.fixture
def model(top: Path) -> Any:
    return cobra.io.read_sbml_model(str(top / "examples/cell.xml"))


def assert_agrees_with_cobra(model: Any, fluxes: list[str]) -> hw.Polyhedron:
    space = hw.flux_space(model, fluxes)
    for weights in np.random.default_rng(0).normal(size=(8, len(fluxes))):
        with model:
            model.objective = dict(zip(model.reactions.get_by_any(fluxes), weights))
            optimum = model.slim_optimize()
        assert (space.vertices @ weights).max() == pytest.approx(optimum, abs=1e-6)
    return space


def test_a_model_and_its_file_agree(model: Any, top: Path) -> None:
    space, of_file = hw.flux_space(model, FLUXES), hw.flux_space(top / "examples/cell.xml", FLUXES)
    assert space <= of_file <= space and space.variables == FLUXES
    assert hw.flux_space(model, model.reactions.get_by_any(FLUXES)).to_dict() == space.to_dict()
    growth = hw.flux_space(model, model.reactions.BIOMASS_toy)
    assert growth.vertices.max() == pytest.approx(model.slim_optimize())


def test_the_model_is_taken_as_it_is_at_that_moment(model: Any) -> None:
    before = assert_agrees_with_cobra(model, FLUXES)
    with model:
        model.reactions.EX_glc_e.bounds = (-6, -1)
        model.reactions.RESP.knock_out()
        changed = assert_agrees_with_cobra(model, FLUXES)
        model.reactions.ATPM.bounds = (900, 1000)
        assert hw.flux_space(model, FLUXES).status == "infeasible"
    assert changed <= before and not before <= changed
    assert hw.flux_space(model, FLUXES).to_dict() == before.to_dict()
    by_option = hw.flux_space(model, FLUXES, set={"EX_glc_e": (-6, -1), model.reactions.RESP: 0})
    assert changed <= by_option <= changed


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("solver", ["glpk", "scipy"])
def test_added_constraints_and_variables_count(model: Any, solver: str) -> None:
    """The second constraint limits a total flux, which is not linear in the net fluxes."""
    model.solver = solver
    reactions, problem = model.reactions, model.problem
    whole = hw.flux_space(model, FLUXES)
    slack = problem.Variable("slack", lb=0, ub=0.5)
    total = sum(each.forward_variable + each.reverse_variable for each in reactions)
    model.add_cons_vars([
        slack, problem.Constraint(total, ub=30),
        problem.Constraint(reactions.FERM.flux_expression - reactions.RESP.flux_expression - slack,
                           ub=1)])
    assert assert_agrees_with_cobra(model, FLUXES).dimension == whole.dimension
    assert hw.flux_space(model, FLUXES).volume < 0.9 * whole.volume


def test_an_integer_variable_gives_the_hull_of_the_outcomes(model: Any) -> None:
    batches = model.problem.Variable("batches", type="integer", lb=0, ub=10)
    model.add_cons_vars([batches, model.problem.Constraint(
        model.reactions.EX_glc_e.flux_expression + 4 * batches, lb=0, ub=0)])
    assert assert_agrees_with_cobra(model, FLUXES).integer


def test_a_real_model_with_knocked_out_genes() -> None:
    model = cobra.io.read_sbml_model(str(Path(cobra.__file__).parent / "data/textbook.xml.gz"))
    model.genes.b3919.knock_out()
    model.remove_reactions([model.reactions.ACALD])
    for twin in model, pickle.loads(pickle.dumps(model)):
        assert_agrees_with_cobra(twin, ["Biomass_Ecoli_core", "EX_ac_e", "EX_o2_e"])


def test_preimages_are_steady_states(model: Any, tmp_path: Path) -> None:
    space = pickle.loads(pickle.dumps(hw.flux_space(model, FLUXES, preimages=True)))
    assert space.metabolic and space.preimage_variables == [each.id for each in model.reactions]
    assert np.allclose(cobra.util.create_stoichiometric_matrix(model) @ space.preimages.T, 0)
    space.save(tmp_path / "fluxes.csv")
    assert "RESP" in (tmp_path / "fluxes.csv").read_text()


def test_a_misspelt_reaction_gets_a_suggestion(model: Any) -> None:
    with pytest.raises(hw.InputError, match="no reaction is named 'biomass'.*'BIOMASS_toy'"):
        hw.flux_space(model, ["EX_ac_e", "biomass"])
    for arguments in (model, []), (model, [3]), ({}, FLUXES):
        with pytest.raises(hw.InputError):
            hw.flux_space(*arguments)


def test_the_example_finds_both_envelopes(model: Any, top: Path, tmp_path: Path, capsys: Any,
                                          monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(top / "examples/envelope.py"))
    printed = capsys.readouterr().out
    assert f"With oxygen, the fastest growth is {model.slim_optimize():.3g}," in printed
    assert "Without, the fastest growth is 3, and makes 7 of acetate." in printed
    assert "Flux space" in (tmp_path / "envelope.html").read_text()
