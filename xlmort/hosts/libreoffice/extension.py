"""Builds xlmort.oxt from the registry."""

import io
import json
import sys
import zipfile
from html import escape
from pathlib import Path
from urllib.parse import quote

from xlmort.core.version import VERSION
from xlmort.functions.runtime.registry import Function, functions

IDENTIFIER = "org.xlmort"
SERVICE = "org.xlmort.Functions"
EXTENSION = "xlmort.oxt"
# In the description, where the extension manager and `xlmort doctor` can read it.
PYTHON_NOTE = "Calculates with "

# LibreOffice imports from a folder named pythonpath that is beside a component.
_SHIM = "pythonpath/xlmort_shim"
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_MEDIA_TYPES = {
    "functions.idl": "application/vnd.sun.star.uno-typelibrary;type=RDB",
    "xlmort.components": "application/vnd.sun.star.uno-components",
    "CalcAddIns.xcu": "application/vnd.sun.star.configuration-data",
}


def method_name(name: str) -> str:
    """MORT_QX is mortQx. Saved ods files hold this, so it never changes."""
    return name[0].lower() + name.title().replace("_", "")[1:]


def programmatic_name(name: str) -> str:
    return f"{SERVICE}.{method_name(name)}"


def build_extension() -> bytes:
    settings = {
        "python": str(Path(sys.executable).absolute()),
        "methods": {name: method_name(name) for name in functions()},
    }
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" manifest:media-type="{kind}"/>'
        for name, kind in _MEDIA_TYPES.items()
    )
    parts = {
        "META-INF/manifest.xml": f'{_XML}<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">{entries}</manifest:manifest>',
        "description.xml": (
            f'{_XML}<description xmlns="http://openoffice.org/extensions/description/2006"><identifier '
            f'value="{IDENTIFIER}"/>'
            f'<version value="{VERSION}"/><display-name><name lang="en">xlmort</name></display-name>'
            '<extension-description><src xmlns:xlink="http://www.w3.org/1999/xlink" '
            'xlink:href="about.txt" lang="en"/>'
            "</extension-description></description>"
        ),
        "xlmort.components": (
            f'{_XML}<components xmlns="http://openoffice.org/2010/uno-components">'
            '<component loader="com.sun.star.loader.Python" uri="./component.py"><implementation '
            f'name="{SERVICE}">'
            f'<service name="{SERVICE}"/></implementation></component></components>'
        ),
        "about.txt": f"Mortality as worksheet formulas. {PYTHON_NOTE}{quote(str(settings['python']))}",
        "functions.idl": _interface(),
        "CalcAddIns.xcu": _configuration(),
        "component.py": "from xlmort_shim.calls import g_ImplementationHelper\n",
        f"{_SHIM}/settings.json": json.dumps(settings),
    }
    for module in sorted(Path(__file__).with_name("shim").glob("*.py")):
        parts[f"{_SHIM}/{module.name}"] = module.read_text(encoding="utf-8")
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in parts.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _interface() -> str:
    def method(function: Function) -> str:
        # Calc never passes on an error value, so MORT_WHY takes the cell itself.
        kind = "com::sun::star::table::XCellRange" if function.name == "MORT_WHY" else "any"
        parameters = ["[in] com::sun::star::beans::XPropertySet document"]
        parameters += [f"[in] {kind} p{index}" for index in range(len(function.parameters))]
        return f"  sequence< sequence< any > > {method_name(function.name)}({', '.join(parameters)});\n"

    methods = "".join(map(method, functions().values()))
    return f"module org {{ module xlmort {{\ninterface XFunctions {{\n{methods}}};\n}}; }};\n"


def _configuration() -> str:
    def node(name: str, content: str) -> str:
        return f'<node oor:name="{name}" oor:op="replace">{content}</node>'

    def texts(**values: str) -> str:
        return "".join(
            f'<prop oor:name="{name}"><value xml:lang="en-US">{escape(value)}</value></prop>'
            for name, value in values.items()
        )

    def described(function: Function) -> str:
        parameters = "".join(
            node(f"p{index}", texts(DisplayName=each.name, Description=each.kind.help))
            for index, each in enumerate(function.parameters)
        )
        return node(
            method_name(function.name),
            texts(DisplayName=function.name, Description=function.summary, CompatibilityName=function.name)
            + '<prop oor:name="Category"><value>Add-In</value></prop>'
            + f'<node oor:name="Parameters">{parameters}</node>',
        )

    listing = node(
        SERVICE, f'<node oor:name="AddInFunctions">{"".join(map(described, functions().values()))}</node>'
    )
    return (
        f'{_XML}<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" oor:name="CalcAddIns" '
        'oor:package="org.openoffice.Office"><node '
        f'oor:name="AddInInfo">{listing}</node></oor:component-data>'
    )
