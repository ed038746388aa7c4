"""The base of every method's declared inputs, and the refusals that all of them share."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from analyses.methods.notices import Note, Notice, Refusal, _

# Strict, so that `true` and "12" are refused rather than read as numbers.
Number = Annotated[float, Field(strict=True)]
Positive = Annotated[float, Field(strict=True, gt=0)]
NonNegative = Annotated[float, Field(strict=True, ge=0)]
Flag = Annotated[bool, Field(strict=True)]

REQUIRED = Notice("required", _("This input is required."))
UNKNOWN_KEY = Notice("unknown_key", _("The method has no input of this name."))
CONFLICT = Notice("conflict", _("Give this input or {other}, not both."))
WALL_TOO_THICK = Notice("wall_too_thick", _("Expected a wall thinner than the pipe's radius, {radius_m}."))
NOT_A_NUMBER = Notice("not_a_number", _("Expected a finite number."))
NOT_A_LIST = Notice("not_a_list", _("Expected a list."))
NOT_AN_OBJECT = Notice("not_an_object", _("Expected an object of named values."))
UNKNOWN_CHOICE = Notice("unknown_choice", _("Expected one of: {choices}."))
NOT_ABOVE = Notice("not_above", _("Expected a number above {limit}."))
NOT_BELOW = Notice("not_below", _("Expected a number below {limit}."))
TOO_SMALL = Notice("too_small", _("Expected a number of {limit} or more."))
TOO_LARGE = Notice("too_large", _("Expected a number of {limit} or less."))
TOO_FEW = Notice("too_few", _("Expected a list of {limit} or more entries."))
TOO_MANY = Notice("too_many", _("Expected a list of {limit} entries at most."))

_NOTICE_BY_ERROR = {
    "missing": REQUIRED,
    "extra_forbidden": UNKNOWN_KEY,
    "float_type": NOT_A_NUMBER,
    "finite_number": NOT_A_NUMBER,
    "int_type": Notice("not_whole", _("Expected a whole number.")),
    "bool_type": Notice("not_a_flag", _("Expected true or false.")),
    "string_type": Notice("not_text", _("Expected text.")),
    "list_type": NOT_A_LIST,
    "tuple_type": NOT_A_LIST,
    "model_type": NOT_AN_OBJECT,
}
_NOTICE_BY_LIMIT = {
    "gt": NOT_ABOVE,
    "lt": NOT_BELOW,
    "ge": TOO_SMALL,
    "le": TOO_LARGE,
    "min_length": TOO_FEW,
    "max_length": TOO_MANY,
}
_INVALID = Notice("invalid", _("This value is not of the kind expected."))


class _Invalid(ValueError):
    """A refusal on its way through pydantic, which adds the path of the object that raised it."""

    def __init__(self, refusal: Refusal) -> None:
        self.refusal = refusal


class Schema(BaseModel):
    """Named inputs in SI. Each field's `title` is its label on a calculation sheet; `null` means "not given"."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, defer_build=True)

    def check(self) -> None:
        """Raise `Refusal` for a rule that spans fields. Overrides call `super().check()`."""

    def unused(self) -> set[str]:
        """Fields that play no part in this case, so that their defaults are not reported as assumed."""
        return set()

    def require(self, *names: str) -> None:
        for name in names:
            if getattr(self, name) is None:
                raise Refusal(name, REQUIRED())

    @classmethod
    def read(cls, inputs: Any) -> Self:
        try:
            return cls.model_validate(inputs)
        except ValidationError as error:
            # A misspelt key also leaves its true name missing; the misspelling is the better clue.
            first = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
            raise _refusal(first) from None

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, inputs: Any) -> Any:
        if not isinstance(inputs, dict) or not any(value is None for value in inputs.values()):
            return inputs
        known = {field.alias or name for name, field in cls.model_fields.items()}
        return {key: value for key, value in inputs.items() if value is not None or key not in known}

    @model_validator(mode="after")
    def _check(self) -> Self:
        try:
            self.check()
        except Refusal as refusal:
            raise _Invalid(refusal) from None
        return self


class Coating(Schema):
    thickness_m: NonNegative = Field(title=_("Coating thickness"))
    density_kg_m3: NonNegative = Field(title=_("Coating density"))


def check_wall(outer_diameter_m: float, wall_thickness_m: float, field: str = "wall_thickness_m") -> None:
    if wall_thickness_m >= outer_diameter_m / 2:
        raise Refusal(field, WALL_TOO_THICK(radius_m=outer_diameter_m / 2))


def _refusal(problem: Mapping[str, Any]) -> Refusal:
    path = [str(part) for part in problem["loc"]]
    context = problem.get("ctx", {})
    if isinstance(context.get("error"), _Invalid):
        inner = context["error"].refusal
        return Refusal(".".join([*path, inner.field]), inner.note)
    return Refusal(".".join(path) or "inputs", _note(problem["type"], context))


def _note(error_type: str, context: Mapping[str, Any]) -> Note:
    if error_type == "literal_error":
        return UNKNOWN_CHOICE(choices=context["expected"].replace(" or ", ", ").replace("'", ""))
    for key, notice in _NOTICE_BY_LIMIT.items():
        if key in context:
            return notice(limit=context[key])
    return _NOTICE_BY_ERROR.get(error_type, _INVALID)()
