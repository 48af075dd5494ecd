"""What every request must pass."""

from fastapi import FastAPI


def protect(app: FastAPI) -> None:
    pass
