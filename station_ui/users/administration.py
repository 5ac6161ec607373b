"""A user's own preferences, and the manager's list of users and tokens."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from design_core.model import InputError
from inspector import accounts
from inspector.accounts import AccountChange, Language, NewAccount, Role, Units
from station_ui.shell import AnyRole, Manager, NotFound, RowId, Visit
from station_ui.shell.translation import Translator
from station_ui.users.api import Preferences, change_preferences
from station_ui.users.sign_in import Typed, require_same

pages = APIRouter()

ChosenRole = Annotated[Role, Form()]
ChosenLanguage = Annotated[Language, Form()]
ChosenUnits = Annotated[Units, Form()]


@pages.get("/preferences")
def preferences_page(visit: AnyRole) -> Response:
    return visit.render("users/preferences.html")


@pages.post("/preferences")
def save_preferences(visit: AnyRole, language: ChosenLanguage, units: ChosenUnits) -> Response:
    change_preferences(visit, Preferences(language=language, units=units))
    return visit.redirect("/preferences", Translator(language)("Saved."))


@pages.post("/preferences/secret")
def save_own_secret(visit: AnyRole, current: Typed = "", secret: Typed = "", again: Typed = "") -> Response:
    try:
        require_same(secret, again)
        change_preferences(visit, Preferences(secret=secret, current_secret=current))
    except InputError as error:
        return visit.render("users/preferences.html", 422, error=visit.say(error))
    return visit.redirect("/preferences", visit.t("Saved."))


@pages.get("/users")
def users_page(visit: Manager) -> Response:
    return _list(visit)


@pages.post("/users")
def add_user(
    visit: Manager,
    role: ChosenRole,
    name: Typed = "",
    secret: Typed = "",
    badge: Typed = "",
    language: ChosenLanguage = "en",
    units: ChosenUnits = "mm",
) -> Response:
    new = NewAccount(name=name, role=role, secret=secret, badge=badge, language=language, units=units)
    try:
        account = accounts.add_account(visit.plant.database, new)
    except InputError as error:
        return _list(visit, 422, error=visit.say(error), typed=new)
    return visit.redirect("/users", visit.t("{name} can now sign in.", name=account.name))


@pages.get("/users/{user_id}")
def user_page(visit: Manager, user_id: RowId) -> Response:
    return visit.render("users/user.html", user=accounts.find_account(visit.plant.database, user_id))


@pages.post("/users/{user_id}")
def change_user(
    visit: Manager,
    user_id: RowId,
    role: ChosenRole,
    language: ChosenLanguage,
    units: ChosenUnits,
    active: Annotated[bool, Form()] = False,
    no_badge: Annotated[bool, Form()] = False,
    secret: Typed = "",
    badge: Typed = "",
) -> Response:
    user = accounts.find_account(visit.plant.database, user_id)
    new_badge = badge or ("" if no_badge else None)
    change = AccountChange(
        role=role, active=active, secret=secret or None, badge=new_badge, language=language, units=units
    )
    try:
        accounts.change_account(visit.plant.database, user_id, change)
    except InputError as error:
        return visit.render("users/user.html", 422, user=user, error=visit.say(error))
    return visit.redirect("/users", visit.t("Saved."))


@pages.post("/tokens")
def issue_token(visit: Manager, role: ChosenRole, name: Typed = "") -> Response:
    try:
        machine, token = accounts.issue_token(visit.plant.database, name, role)
    except InputError as error:
        return _list(visit, 422, error=visit.say(error))
    return _list(visit, new_machine=machine, new_token=token)


@pages.post("/tokens/{token_id}/revoke")
def revoke_token(visit: Manager, token_id: RowId) -> Response:
    if not accounts.revoke_token(visit.plant.database, token_id):
        raise NotFound
    return visit.redirect("/users", visit.t("The token no longer works."))


def _list(visit: Visit, status: int = 200, **context: object) -> Response:
    machines = [machine for machine in accounts.list_accounts(visit.plant.database, machines=True) if machine.active]
    people = accounts.list_accounts(visit.plant.database)
    return visit.render("users/list.html", status, people=people, machines=machines, **context)
