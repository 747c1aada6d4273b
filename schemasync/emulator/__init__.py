"""A local stand-in for Adobe Experience Platform: token service, Schema Registry, Catalog, namespaces and mapper.

It shares no code with the planner, so that neither can confirm the other's mistakes.
"""

from schemasync.emulator.app import Emulator, RequestRecord
from schemasync.emulator.copying import SandboxCopy
from schemasync.emulator.faults import Fault
from schemasync.emulator.lag import Lag
from schemasync.emulator.server import Server, serve

__all__ = ["Emulator", "Fault", "Lag", "RequestRecord", "SandboxCopy", "Server", "serve"]
