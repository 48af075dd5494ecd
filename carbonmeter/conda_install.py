"""A script that installs one requirement from conda-forge into a folder.

It has a process of its own, because rattler's threads can crash Python while it shuts down.
"""

import asyncio
import os
import sys

import rattler


async def install(requirement: str, prefix: str) -> None:
    virtual = rattler.VirtualPackage.detect()
    packages = await rattler.solve(["conda-forge"], [requirement], virtual_packages=virtual)
    await rattler.install(packages, prefix, show_progress=False)


if __name__ == "__main__":
    try:
        asyncio.run(install(*sys.argv[1:]))
    except Exception as error:  # Each of rattler's failures has a class of its own.
        print(error, file=sys.stderr, flush=True)
        os._exit(1)
    os._exit(0)
