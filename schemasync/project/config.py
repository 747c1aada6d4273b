"""The project file. It names no credential and no host, because a pull request can edit it."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from schemasync.errors import ConfigError, InvalidValueError
from schemasync.model.rules import APPROVABLE, approvable
from schemasync.model.spelling import suggestion
from schemasync.syntax.specs import Spec, shorthand

PROJECT_FILE = "schemasync.yaml"


class AllowSpec(Spec):
    """Approves a rule, for one resource or path if given."""

    rule: Annotated[str, AfterValidator(approvable), Field(json_schema_extra={"enum": [*APPROVABLE]})]
    resource: str | None = Field(None, description="The title of the resource that changes, or KIND/TITLE.")
    path: str | None = Field(None, description="A field's path; covers the fields below it too.")


def _sandbox_name(name: str) -> str:
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]*", name):
        raise InvalidValueError(
            f'"{name}" is not a sandbox name', "Use its lower-case name, such as prod, not its title."
        )
    return name


class Environment(Spec):
    """Where the files are applied: a sandbox at Adobe, or the embedded emulator."""

    sandbox: Annotated[str, AfterValidator(_sandbox_name)] | None = Field(None, description="The sandbox's name.")
    emulator: str | None = Field(None, description="The embedded emulator's database file, inside the project.")
    namespaces: list[str] = Field([], description="Custom identity namespaces for the embedded emulator to have.")
    lock: Literal["always"] | None = Field(None, description="Judge every schema as if it held data.")
    keep_extras: bool = Field(
        False, description="Leave alone the fields, enum values, field groups and descriptors that only it has."
    )
    allow: list[Annotated[AllowSpec, shorthand("rule", str | AllowSpec)]] = Field(
        [], description="Approvals for changes that need one."
    )

    @model_validator(mode="after")
    def _has_target(self) -> Self:
        # Without a sandbox name Adobe does not fail: it uses the default sandbox, which is usually production.
        if not self.sandbox and not self.emulator:
            raise InvalidValueError("this environment names no sandbox", "Add `sandbox: NAME`, or `emulator: FILE`.")
        if self.namespaces and not self.emulator:
            raise InvalidValueError(
                "`namespaces` is for an embedded emulator", "For a real sandbox, define each with `kind: namespace`."
            )
        return self

    @property
    def sandbox_name(self) -> str:
        return self.sandbox or "local"


class Config(Spec):
    """A schemasync project."""

    format: int = Field(1, ge=1, description="The version of this file's format and of the definitions'.")
    schemas: str = Field("schemas", description="The folder that is searched for .yaml, .yml and .json files.")
    default_environment: str | None = Field(None, description="The environment used without --env.")
    environments: dict[str, Annotated[Environment, BeforeValidator(lambda value: value or {})]] = Field(min_length=1)
    ignore: list[str] = Field([], description="Patterns of live titles that pull and the unmanaged list skip.")
    xdm_library: str | None = Field(None, description="A clone of adobe/xdm, for offline checks and the emulator.")

    def environment_name(self, name: str | None) -> str:
        """Return the environment that `name`, or the lack of one, stands for."""
        chosen = name or self.default_environment
        known = ", ".join(self.environments)
        if chosen is None:
            if len(self.environments) > 1:
                raise ConfigError(f"Choose an environment with --env ({known}), or set default_environment.")
            return next(iter(self.environments))
        if chosen not in self.environments:
            hint = suggestion(chosen, self.environments) or f"It has: {known}."
            raise ConfigError(f'{PROJECT_FILE} has no environment "{chosen}". {hint}')
        return chosen
