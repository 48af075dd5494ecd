"""Requests for every route of the application, made from its own description of them."""

import io
import re
import zipfile
from dataclasses import dataclass

from fastapi.routing import iter_route_contexts

_BY_TYPE = {"string": "x", "integer": 1, "number": 1, "boolean": False, "object": {}}
_ENDING = ("DELETE /api/v1/session", "PUT /api/v1/session/password")


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    operation: dict
    schemas: dict

    @property
    def name(self):
        return f"{self.method} {self.path}"

    def requests(self, values):
        """The keywords of `client.request`, once for each choice that the address offers.

        `values` are by the name of a parameter or field, and under the route's own name whatever
        it needs beyond those. What is needed and not given is made up from its schema.
        """
        own = values.get(self.name.replace("/api/v1", ""), {})
        values, addresses, query = values | own, [self.path], {}
        declared = {one["name"]: one for one in self.operation.get("parameters", ())}
        for name in re.findall(r"\{(\w+)\}", self.path):
            schema = self._resolved(declared.get(name, {}).get("schema", {"type": "string"}))
            choices = schema.get("enum") or [self._value(name, schema, values)]
            addresses = [a.replace(f"{{{name}}}", str(c)) for a in addresses for c in choices]
        for name, one in declared.items():
            if one["in"] == "query" and (one["required"] or name in (*own, "year", "preview")):
                query[name] = self._value(name, one["schema"], values)
        body = {}
        for media, content in self.operation.get("requestBody", {}).get("content", {}).items():
            schema = self._resolved(content["schema"])
            wanted = {*schema.get("required", ()), *own, "reason", "member"}
            fields = {
                name: self._value(name, part, values)
                for name, part in schema.get("properties", {}).items()
                if name in wanted
            }
            files = {name: fields.pop(name) for name in ("file", "files") if name in fields}
            body = {"json": fields} if "json" in media else {"data": fields, "files": files}
        for address in addresses:
            yield {
                "method": self.method,
                "url": "http://localhost" + address,
                "params": query,
            } | body

    def _resolved(self, schema):
        schema = schema.get("anyOf", [schema])[0]
        return self.schemas[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema

    def _value(self, name, schema, values):
        schema = self._resolved(schema)
        if name in values:
            return values[name]
        if known := schema.get("enum") or schema.get("examples"):
            return known[0]
        if schema.get("type") == "array":
            return [self._value("", schema["items"], values)]
        if parts := schema.get("properties"):
            return {key: self._value(key, parts[key], values) for key in schema.get("required", ())}
        return _BY_TYPE[schema.get("type", "string")]


def routes_of(app):
    """Those that read come first, and those that end the session last."""
    described = app.openapi()
    found = [
        Route(
            method,
            route.path_format,
            described["paths"].get(route.path_format, {}).get(method.lower(), {}),
            described["components"]["schemas"],
        )
        for route in iter_route_contexts(app.routes)
        for method in (route.methods or {"GET"}) - {"HEAD"}
    ]
    return sorted(found, key=lambda r: (r.name == _ENDING[0], r.name in _ENDING, r.method != "GET"))


def text_of(content):
    """All that a reply says, also inside workbooks, documents and packs."""
    if not content.startswith(b"PK\x03\x04"):
        return content.decode(errors="replace")
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return "\n".join(f"{name}\n{text_of(archive.read(name))}" for name in archive.namelist())
