"""The optional libraries, which are imported only by the calls that need them."""

from importlib.util import find_spec


def require(module: str, extra: str, purpose: str) -> None:
    if find_spec(module) is None:
        raise ImportError(
            f"{purpose} needs {module}; install it, or polynear with the extra [{extra}]",
            name=module,
        )
