"""`integrity user`"""

import secrets
from argparse import ArgumentParser, Namespace

from axes.utils import reset as end_lockout
from django.contrib.auth.models import Group, User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models import Profile
from integrity.commands import Refused
from integrity.commands.selection import chosen_field
from integrity.roles import ROLES, fields_open_to


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME")
    parser.add_argument(
        "--role", action="append", choices=ROLES, help=_("give these roles, in place of the user's own")
    )
    limit = parser.add_mutually_exclusive_group()
    limit.add_argument("--field", action="append", metavar="NAME", help=_("limit the user to these fields"))
    limit.add_argument("--all-fields", action="store_true", help=_("lift the limit"))
    parser.add_argument("--reset-password", action="store_true", help=_("print a new password, and end a lockout"))


def run(options: Namespace) -> None:
    with transaction.atomic():
        user = User.objects.filter(username=options.name).first()
        is_new, user = user is None, user or _add(options)
        if options.role:
            user.groups.set(Group.objects.filter(name__in=options.role))
            # The first user is a superuser, which would outrank any role.
            user.is_superuser &= "administrator" in options.role
            user.save()
        if options.field or options.all_fields:
            profile, _created = Profile.objects.update_or_create(user=user, defaults={"limited": bool(options.field)})
            profile.fields.set([chosen_field(name) for name in options.field or ()])
        password = new_password(user) if is_new or options.reset_password else ""
    print(_("User: %(user)s") % {"user": user.username})
    roles = ["administrator"] if user.is_superuser else user.groups.values_list("name", flat=True)
    print(_("Roles: %(roles)s") % {"roles": ", ".join(roles) or "–"})
    print(f"{_('Fields')}: {fields_open_to(user)}")
    if password:
        print(_("Password: %(password)s") % {"password": password})


def new_password(user: User) -> str:
    """A random password, which is shown once and stored only as a hash."""
    password = secrets.token_hex(8)
    user.set_password(password)
    user.save()
    end_lockout(username=user.username)
    return password


def _add(options: Namespace) -> User:
    if not options.role:
        raise Refused(_("There is no user “%(name)s”. To add one, give a --role.") % {"name": options.name})
    user = User(username=options.name, is_staff=True)
    try:
        user.full_clean(exclude=["password"])
    except ValidationError as error:
        raise Refused(" ".join(error.messages)) from None
    user.save()
    return user
