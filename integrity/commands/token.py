"""`integrity token create|revoke|list`"""

from argparse import ArgumentParser, Namespace
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets.models import Token
from integrity.commands import Refused, print_table, tell
from integrity.documents.blocks import plain


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("action", choices=("create", "list", "revoke"))
    parser.add_argument("user", metavar="USER", nargs="?", help=_("without it, list everyone's tokens"))
    parser.add_argument("name", metavar="NAME", nargs="?", help=_("What will use it, such as a script or a workbook."))
    parser.add_argument("--read-only", action="store_true", help=_("It can then change no record."))


def run(options: Namespace) -> None:
    if options.action != "list" and options.name is None:
        raise Refused(_("Give the user and the token's name."))
    user = User.objects.filter(username=options.user).first()
    if user is None and options.user is not None:
        raise Refused(_("There is no user “%(user)s”.") % vars(options))
    tokens = Token.objects.filter(user=user) if user else Token.objects.all()
    if options.action == "create":
        try:
            print(Token.issue(user, options.name, options.read_only))
        except ValidationError as error:
            raise Refused(f"NAME: {' '.join(error.messages)}") from None
        tell(_("Copy this token now. It will not be shown again."))
    elif options.action == "revoke":
        if not tokens.filter(name=options.name).delete()[0]:
            raise Refused(_("%(user)s has no token “%(name)s”.") % vars(options))
        tell(_("The token “%(name)s” is revoked.") % vars(options))
    else:
        headings = (_("User"), _("Name"), _("Access"), _("Made on"), _("Last used on"))
        print_table(headings, map(_cells, tokens.select_related("user")))


def _cells(token: Token) -> list[Any]:
    access = _("Read only") if token.read_only else _("Read and write")
    return [token.user, token.name, access, plain(token.created_at), plain(token.last_used_on)]
