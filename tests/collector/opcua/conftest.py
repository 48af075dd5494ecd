"""One real server for all of these tests, since it takes seconds to load."""

import asyncio
import hashlib
import itertools
import threading
from datetime import timedelta

import asyncua
import pytest
from asyncua import ua
from asyncua.crypto.cert_gen import setup_self_signed_certificate
from asyncua.crypto.permission_rules import User, UserRole
from cryptography.x509.oid import ExtendedKeyUsageOID

from simulators.servers.ports import TcpPort, free_port, relay_to


class Users:
    def get_user(self, iserver, username=None, password=None, certificate=None):
        is_known = username is None or (username, password) == ("reader", Plc.password)
        return User(role=UserRole.User) if is_known else None


class Plc:
    password = "correct-horse-battery"

    def __init__(self, folder):
        self.loop = asyncio.new_event_loop()
        threading.Thread(target=self.loop.run_forever, daemon=True).start()
        self.server = asyncua.Server(user_manager=Users())
        self.delay_seconds = 0
        self._names = (f"n{number}" for number in itertools.count())
        inner, outer = free_port(), free_port()
        self._port = TcpPort("127.0.0.1", outer, relay_to(inner, lambda: self.delay_seconds))
        self.url = f"opc.tcp://127.0.0.1:{outer}"
        self.do(self._start(folder / "key.pem", folder / "server.der", inner))
        self.fingerprint = hashlib.sha256((folder / "server.der").read_bytes()).hexdigest()

    def do(self, work):
        return asyncio.run_coroutine_threadsafe(work, self.loop).result()

    async def _start(self, key, certificate, port):
        server, use = self.server, [ExtendedKeyUsageOID.SERVER_AUTH]
        await server.init()
        await setup_self_signed_certificate(
            key, certificate, server.get_application_uri(), "localhost", use, {}
        )
        await server.load_certificate(certificate)
        await server.load_private_key(key)
        server.set_endpoint(f"opc.tcp://127.0.0.1:{port}")
        await server.register_namespace("urn:other")
        self.namespace = await server.register_namespace("urn:plc")
        await server.start()
        await self._port.open()

    def add(self, value=0.0, history=False, **data):
        """A new variable, and the `read` that names it."""
        name = next(self._names)
        add = self.server.nodes.objects.add_variable
        node = self.do(add(ua.NodeId(name, self.namespace), f"{self.namespace}:{name}", value))
        self.set(node, value, **data)
        if history:
            storage = self.server.iserver.history_manager.storage
            self.do(storage.new_historized_node(node.nodeid, timedelta(days=9999)))
        return node, {"node": f"nsu=urn:plc;s={name}"}

    def set(self, node, value, status=0, **times):
        data = ua.DataValue(ua.Variant(value), ua.StatusCode(status), **times)
        self.do(self.server.write_attribute_value(node.nodeid, data))

    def remember(self, node, values):
        async def save():
            for moment, value in values:
                data = ua.DataValue(ua.Variant(value), SourceTimestamp=moment)
                await self.server.iserver.history_manager.storage.save_node_value(node.nodeid, data)

        self.do(save())

    def cut(self):
        self.do(self._port.close())

    def mend(self):
        self.delay_seconds = 0
        self.do(self._port.open())


@pytest.fixture(scope="package")
def _plc(tmp_path_factory):
    plc = Plc(tmp_path_factory.mktemp("plc"))
    yield plc
    plc.cut()
    plc.do(plc.server.stop())
    plc.loop.call_soon_threadsafe(plc.loop.stop)


@pytest.fixture
def plc(_plc):
    _plc.mend()
    return _plc
