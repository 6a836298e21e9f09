import re
from datetime import datetime
from typing import Any
from urllib.parse import urlsplit

from django import forms
from django.utils.encoding import iri_to_uri

from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from portal.push import guard, sftp, vault
from portal.push.models import Destination
from portal.views.base import day_field

_HOST = re.compile(r"[\w.:-]{1,253}", re.ASCII)


def _checked(host: str, encrypted: bool = True) -> None:
    if not _HOST.fullmatch(host):
        raise forms.ValidationError("Give a host name in ASCII, or an IP address.")
    try:
        guard.checked(host, encrypted=encrypted)
    except Refusal as refusal:
        raise forms.ValidationError(str(refusal)) from None


class DestinationForm(forms.ModelForm):
    """No stored secret is put back in a field. Left empty, a secret stays as it was."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.secrets = (self.instance.pk and vault.secrets_of(self.instance)) or vault.Secrets()
        self.fields["prices"].label = "Each release and correction"
        self.fields["editions"].label = "Editions of reports"

    def destination(self, now: datetime) -> Destination:
        return self.instance


class WebhookForm(DestinationForm):
    url = forms.CharField(
        label="Address",
        max_length=2000,
        widget=forms.TextInput({"placeholder": "https://", "autocomplete": "off"}),
        help_text="Only its host is shown afterwards, since the rest may hold a token.",
    )

    class Meta:
        model = Destination
        fields = ["name", "url", "prices", "editions"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.secrets.url:
            self.fields["url"].required = False
            self.fields["url"].help_text = "Leave it empty to keep the address."

    def clean_url(self) -> str:
        if not (text := self.cleaned_data["url"]):
            return ""
        try:
            url = urlsplit(iri_to_uri(text))
            port = url.port
        except ValueError:
            raise forms.ValidationError("That is not a web address.") from None
        if url.scheme not in ("https", "http") or port == 0:
            raise forms.ValidationError(guard.NOT_ENCRYPTED)
        if "@" in url.netloc:
            raise forms.ValidationError("Leave out the login. The signature shows who is calling.")
        _checked(url.hostname or "", url.scheme == "https")
        self.instance.host = url.hostname
        self.instance.port = port or (443 if url.scheme == "https" else 80)
        self.secrets.url = url.geturl()
        return text


class SftpForm(DestinationForm):
    port = forms.IntegerField(min_value=1, max_value=65535)
    username = forms.CharField(max_length=100, widget=forms.TextInput({"autocomplete": "off"}))
    password = forms.CharField(
        required=False,
        strip=False,
        max_length=500,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="With none, we log in with a key that we make for you.",
    )
    host_key = forms.CharField(
        max_length=8000,
        widget=forms.Textarea({"rows": 3, "placeholder": "ssh-ed25519 AAAA…"}),
        help_text="The server's public key, from its administrator. No other server is trusted.",
    )
    daily = forms.BooleanField(label="The daily file", required=False)
    forget_password = forms.BooleanField(label="Log in with a key instead", required=False)

    class Meta:
        model = Destination
        fields = [
            *("name", "host", "port", "folder", "username", "password", "host_key"),
            *("forget_password", "daily", "editions", "prices"),
        ]
        help_texts = {"folder": "It must exist. Empty is the login's own."}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["port"] = self.instance.port or 22
        self.initial["daily"] = not self.instance.pk or bool(self.instance.daily_from)
        if self.secrets.password:
            self.fields["password"].help_text = "Leave it empty to keep the password."
        else:
            del self.fields["forget_password"]

    def clean_host(self) -> str:
        host = self.cleaned_data["host"].strip("[]").lower()
        _checked(host)
        return host

    def clean_host_key(self) -> str:
        try:
            return sftp.written(sftp.read_host_key(self.cleaned_data["host_key"]))
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("password") or given.get("forget_password"):
            self.secrets.password = given.get("password", "")
        elif self.secrets.password and {"host", "port", "host_key"} & set(self.changed_data):
            # Or whoever found a browser logged in could have the password sent to their server.
            self.add_error("password", "Give the password again, since the server has changed.")

    def destination(self, now: datetime) -> Destination:
        first = self.instance.daily_from or catalogue().today(now)
        self.instance.daily_from = first if self.cleaned_data["daily"] else None
        return self.instance


class ReplayForm(forms.Form):
    cursor = forms.IntegerField(
        label="Prices after cursor", min_value=0, help_text="0 sends the whole history."
    )


class ResendForm(forms.Form):
    first = day_field("Files from", required=True)


class AttachmentsForm(forms.Form):
    pdf = forms.BooleanField(label="PDF", required=False)
    csv = forms.BooleanField(label="CSV", required=False)
    xlsx = forms.BooleanField(label="Excel", required=False)
