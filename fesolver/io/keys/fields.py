"""The kinds of value that input files hold, each with its own checks."""

from collections.abc import Callable, Sized
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    GetJsonSchemaHandler,
    Tag,
    model_validator,
)
from pydantic_core import PydanticCustomError

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Switch = Annotated[bool, Field(strict=True)]
Text = Annotated[str, Field(strict=True)]


class Table(BaseModel):
    """A table of an input file. An unknown key is an error, since a typing slip would otherwise be a default."""

    # Only a whole file's table needs a validator, and building one for each of its parts would slow every start.
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                context = {"key": str(key), "known": list(cls.model_fields)}
                raise PydanticCustomError("unknown_key", "unknown key", context)
        return given


@dataclass(frozen=True)
class _Range(AfterValidator):
    """Its limits are also told to the JSON Schema."""

    least: float
    most: float

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {**handler(schema), "minimum": self.least, "maximum": self.most}


def within(least: float, most: float, too_small: str = "", too_large: str = "") -> AfterValidator:
    """Limits far outside real use. `too_small` and `too_large` name the unit that was probably meant."""

    def check(value: float) -> float:
        check_range(value, least, most, too_small, too_large)
        return value

    return _Range(check, least, most)


def check_range(value: float, least: float, most: float, too_small: str = "", too_large: str = "") -> None:
    value = max(-1e300, min(value, 1e300))  # TOML's whole numbers may be too large to print as floats
    if value <= 0 < least:
        raise ValueError(f"must be greater than zero, but is {value:.10g}")
    if value < 0 <= least:
        raise ValueError(f"cannot be negative, but is {value:.10g}")
    if not least <= value <= most:
        side, limit, unit = ("below", least, too_small) if value < least else ("above", most, too_large)
        slip = f"; was it given in {unit}?" if unit else ""
        raise ValueError(f"{value:.10g} is {side} the limit of {limit:,.10g}{slip}")


def listing(*names: str) -> BeforeValidator:
    """A list with one number for each of `names`."""

    def check(given: object) -> object:
        if not isinstance(given, Sized) or isinstance(given, str | dict) or len(given) != len(names):
            cause = f"must be a list of {len(names)} numbers, [{', '.join(names)}], but is {shown(given)}"
            if isinstance(given, list) and len(given) > len(names):
                if any(map(_may_be_decimal, given, given[1:])):
                    cause += "; is there a decimal comma?"
            elif names[-1] == "value":
                cause += f"; write pairs within a list, [[{', '.join(names)}], [{', '.join(names)}], ...]"
            raise ValueError(cause)
        return given

    return BeforeValidator(check)


def _may_be_decimal(whole: object, fraction: object) -> bool:
    return isinstance(whole, int) and isinstance(fraction, int) and fraction > 0


def shown(value: object) -> str:
    """A value as it would be typed in the file, cut short if it is long."""
    if isinstance(value, dict):
        return "a table"
    text = f'"{value}"' if isinstance(value, str) else str(value)
    if isinstance(value, bool):
        text = text.lower()
    return text if len(text) <= 60 else text[:57] + "..."


def by_form(**forms: type | tuple[type, ...]) -> Callable[[object], str]:
    """Chooses a union's branch from the type of the value, so that only that branch's error is shown."""
    return lambda given: "<" + next(name for name, form in forms.items() if isinstance(given, form)) + ">"


def _check_name(name: str) -> str:
    if not name.strip() or not name.isprintable():
        raise ValueError(f"a name must be one line of visible text, but is {name!r}")
    return name


Name = Annotated[Text, AfterValidator(_check_name)]
Coordinate = Annotated[Number, within(-1e7, 1e7)]
Point = Annotated[tuple[Coordinate, Coordinate, Coordinate], listing("x", "y", "z")]
PlanPoint = Annotated[tuple[Coordinate, Coordinate], listing("x", "y")]
Component = Annotated[Number, within(-1e12, 1e12)]
Components = Annotated[tuple[Component, Component, Component], listing("x", "y", "z")]
SectionPoint = Annotated[tuple[Coordinate, Coordinate], listing("y", "z")]
Angle = Annotated[Number, within(-360, 360)]
Emissivity = Annotated[Number, within(0, 1, too_large="per cent")]
Convection = Annotated[Number, within(0, 1e5)]
Minutes = Annotated[Number, within(1e-4, 1440, too_large="seconds")]


class HistoryFile(Table):
    file: Text
    sheet: Text | None = None
    column: Text | None = None
    time_column: Text | None = None
    time_unit: Literal["s", "min", "h", "h:mm:ss", "mm:ss", "h:mm"] | None = None
    unit: Text | None = None
    every_row: Switch = False
    factor: Annotated[Number, within(0, 1e6)] | None = None


Pairs = tuple[Annotated[tuple[Number, Number], listing("minutes", "value")], ...]
HistoryKey = Annotated[
    Annotated[HistoryFile, Tag("<file>")] | Annotated[Pairs, Tag("<pairs>")] | Annotated[Number, Tag("<number>")],
    Discriminator(by_form(file=(dict, HistoryFile), pairs=(list, tuple), number=object)),
]
