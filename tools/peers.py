"""An environment of its own for the codes that refbelts is compared with.

It is .venv-peers, or the folder that REFBELTS_PEERS names, which several checkouts may share.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = Path(os.environ.get("REFBELTS_PEERS") or ROOT / ".venv-peers").absolute()
PEERS = [
    "astropy==8.0.3",
    "gammapy==2.1",
    "regions<0.12",  # gammapy 2.1 does not work with a later one.
    "root==0.1a12",
    "scipy==1.17.1",
    "jax==0.10.2",
    "pwkit",
    "pyhf==0.7.6",
    "matplotlib",
    "python-flint",
]


def enter_peer_environment() -> None:
    """Run the calling script again inside that environment, making it first if need be."""
    if Path(sys.prefix).resolve() == ENVIRONMENT.resolve():
        return
    python = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin") / "python"
    stamp, wanted = ENVIRONMENT / "peers.txt", "\n".join(PEERS)
    if not stamp.exists() or stamp.read_text() != wanted:
        print(f"Installing the peers in {ENVIRONMENT.name}", file=sys.stderr)
        if not python.exists():
            venv.create(ENVIRONMENT, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "-q", "-e", ROOT, *PEERS], check=True)
        stamp.write_text(wanted)
    variables = {**os.environ, "PYTHONPATH": str(ROOT)}
    sys.exit(subprocess.run([python, *sys.argv], env=variables, check=False).returncode)
