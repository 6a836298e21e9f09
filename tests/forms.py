"""Fill in a page's form as a browser would, with the test client."""

from html.parser import HTMLParser

from django.urls import reverse


class _Form(HTMLParser):
    """The values that the form with this id would send."""

    def __init__(self, html, form_id):
        super().__init__()
        self.form_id, self.inside, self.values, self.field = form_id, False, {}, None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.inside = given.get("id") == self.form_id
        name = given.get("name")
        if not self.inside or "__prefix__" in (name or ""):
            return
        if tag == "input" and name and given.get("type") not in ("submit", "file"):
            if given.get("type") not in ("checkbox", "radio") or "checked" in given:
                blank = "on" if "checked" in given else ""
                self.values.setdefault(name, []).append(given.get("value") or blank)
        elif tag in ("select", "textarea"):
            self.field = tag, name
        elif tag == "option" and self.field and "selected" in given:
            self.values.setdefault(self.field[1], []).append(given["value"])

    def handle_data(self, data):
        if self.field and self.field[0] == "textarea":
            self.values[self.field[1]] = [data.removeprefix("\n")]

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.field = None


def edit(client, row, **changes):
    """Open a row's admin page, or with a model its page for a new one, and save it changed.

    None clears a field, and `mileages__0__miles` is a field in a table of rows.
    """
    page = f"admin:{row._meta.app_label}_{row._meta.model_name}"
    url = (
        reverse(f"{page}_add")
        if isinstance(row, type)
        else reverse(f"{page}_change", args=[row.pk])
    )
    values = _Form(client.get(url).text, f"{row._meta.model_name}_form").values
    values |= {name.replace("__", "-"): value for name, value in changes.items()}
    return client.post(url, {name: value for name, value in values.items() if value is not None})


def question(response):
    """What a page asks before it goes on, if it asks."""
    return response.context["asked"] if 'id="confirmation"' in response.text else None


def answer(response, yes=True, **changes):
    """Press the confirmation's own button, or go on with changed words."""
    values = _Form(response.text, "confirmation").values | changes
    if yes:
        values["confirmed"] = [*values.get("confirmed", []), question(response).token]
    return response.client.post(response.wsgi_request.get_full_path(), values)
