"""The driver is a guest in its process: it exports the loader's entry points and nothing else.

Usage: test_exports.py NM LIBRARY
"""

import subprocess
import sys

EXPECTED = {
    "vk_icdGetInstanceProcAddr",
    "vk_icdGetPhysicalDeviceProcAddr",
    "vk_icdNegotiateLoaderICDInterfaceVersion",
}


def main() -> None:
    nm, library = sys.argv[1:]
    listing = subprocess.check_output([nm, "--dynamic", "--defined-only", library], text=True)
    exported = {line.split()[-1] for line in listing.splitlines()}
    if exported != EXPECTED:
        sys.exit(f"unexpected: {exported - EXPECTED}, missing: {EXPECTED - exported}")


if __name__ == "__main__":
    main()
