"""What can be read off a model without integrating it."""

from __future__ import annotations

from ._arrays import Array
from ._document import Stored, key
from ._extension import lib
from ._files import written
from ._memory import Pointer
from ._summary import Line, listed, summary


class Description(Stored):
    """The answer of Model.describe(). The numbers of a network are None for any other model."""

    variables: key[list[str]] = key("The names of the state.")
    equations: key[list[str]] = key("One for each variable, in the model language.")
    events: key[list[str]] = key("In the model language.")
    controls: key[list[str]] = key("In the model language.")
    conservation_laws: key[Array] = key("Rows c of integers, for which c.x is constant.")
    complexes: key[int | None] = key("Their number.")
    linkage_classes: key[int | None] = key("Their number.")
    rank: key[int | None] = key("That of the stoichiometric matrix.")
    deficiency: key[int | None] = key("The complexes, less the linkage classes and the rank.")
    weakly_reversible: key[bool | None] = key("Whether each reaction lies on a cycle.")
    polynomial: key[bool] = key("Whether the vector field is.")
    mass_action: key[bool | None] = key("Whether a mass-action network has that same field.")
    network: key[str | None] = key("Such a network, as a model's text.")
    obstruction: key[str | None] = key("The term that forbids one.")

    @classmethod
    def _of(cls, facts: Pointer) -> Description:
        return cls({"json": written(lib.hw_model_facts_write, facts, lib.HW_FORMAT_JSON)})

    def _write(self, format: str) -> bytes:
        if format == "model" and self.network:
            return self.network.encode()
        return super()._write(format)

    def _law_text(self, coefficients: Array) -> str:
        terms = (f"{'-' if c < 0 else '+'} {'' if abs(c) == 1 else f'{abs(c):.0f}*'}{name}"
                 for c, name in zip(coefficients, self.variables) if c)
        return " ".join(terms).removeprefix("+ ")

    def _summary(self) -> str:
        lines: list[Line] = [
            *listed("equations", self.equations), *listed("controls", self.controls),
            *listed("events", self.events),
            *listed("conserved", map(self._law_text, self.conservation_laws))]
        if self.deficiency is not None:
            lines += [("complexes", self.complexes), ("classes", self.linkage_classes),
                      ("rank", self.rank), ("deficiency", self.deficiency),
                      ("reversible", "weakly" if self.weakly_reversible else "not even weakly")]
        if self.polynomial:
            lines.append(("mass action", "a network realises this field" if self.mass_action
                          else f"no network has the term {self.obstruction}"))
        return summary("Description of a model", lines)
