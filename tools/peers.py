"""An environment of its own for the codes that refbelts is compared with."""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv-peers"
PEERS = ["astropy==8.0.3", "root==0.1a12", "scipy", "pwkit", "matplotlib"]


def enter_peer_environment() -> None:
    """Run the calling script again inside that environment, making it first if need be."""
    if Path(sys.prefix).resolve() == ENVIRONMENT.resolve():
        return
    python = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin") / "python"
    stamp, wanted = ENVIRONMENT / "peers.txt", "\n".join(PEERS)
    if not stamp.exists() or stamp.read_text() != wanted:
        print(f"Installing the peers in {ENVIRONMENT.name}", file=sys.stderr)
        venv.create(ENVIRONMENT, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "-q", "-e", ROOT, *PEERS], check=True)
        stamp.write_text(wanted)
    sys.exit(subprocess.run([python, *sys.argv], check=False).returncode)
