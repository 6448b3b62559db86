"""The control channel of Windows, on real loopback sockets. A stranger is whoever cannot read the key."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress

import pytest

from bci_assist.daemon.ipc import loopback
from bci_assist.daemon.ipc.server import ControlServer

STOP = b'{"command": "stop"}\n'


@pytest.fixture
def server(tmp_path):
    with loopback.listening(tmp_path) as (listener, key), closing(ControlServer(listener, key)) as server:
        server.address = listener.getsockname()
        yield server


def serve(server, turns=6):
    return [found for _ in range(turns) for found in server.commands(0.005)]


def join(server, folder):
    with ThreadPoolExecutor() as pool:
        joining = pool.submit(loopback.connect, folder, 10)
        while not joining.done():
            server.commands(0.005)
        return joining.result()


def everything(connection):
    heard = b""
    with suppress(ConnectionError):
        while more := connection.recv(4096):
            heard += more
    return heard


def test_its_own_user_commands_it_and_hears_events(server, tmp_path):
    with join(server, tmp_path) as connection:
        connection.sendall(STOP)
        [(client, request)] = serve(server)
        assert request == {"command": "stop"}
        client.watching = True
        server.broadcast({"event": "blink"})
        assert connection.recv(100) == b'{"event": "blink"}\n'


@pytest.mark.parametrize("reflects", [False, True])
def test_a_stranger_is_hung_up_on_and_hears_nothing(server, reflects):
    with socket.create_connection(server.address, 10) as stranger:
        stranger.sendall(STOP.ljust(32, b"\n"))
        assert not serve(server)
        answer = stranger.recv(64)
        server.broadcast({"event": "blink"})
        stranger.sendall((answer[32:] if reflects else bytes(32)) + STOP)
        assert not serve(server)
        assert len(answer) == 64 and everything(stranger) == b""


def test_silent_strangers_do_not_crowd_out_the_user(server, tmp_path):
    with ExitStack() as stack:
        strangers = [stack.enter_context(socket.create_connection(server.address, 10)) for _ in range(50)]
        stack.enter_context(join(server, tmp_path)).sendall(STOP)
        assert len(serve(server)) == 1
        assert everything(strangers[0]) == b""


def test_whoever_has_the_port_after_a_crash_is_told_nothing(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other, ThreadPoolExecutor() as pool:
        with loopback.listening(tmp_path) as (_, key):
            pass
        loopback._publish(tmp_path / loopback.KEY_NAME, other.getsockname()[1].to_bytes(2) + key[2:])
        joining = pool.submit(loopback.connect, tmp_path, 10)
        with other.accept()[0] as connection:
            connection.sendall(bytes(64))
            with pytest.raises(ConnectionRefusedError):
                joining.result()
            heard = everything(connection)
    assert len(heard) == 32 and heard != key[2:]


def test_nobody_listens_after_an_end_or_a_crash_and_each_run_has_a_new_key(tmp_path):
    with loopback.listening(tmp_path) as (_, first):
        pass
    with pytest.raises(FileNotFoundError):
        loopback.connect(tmp_path, 1)
    with loopback.listening(tmp_path) as (_, second), pytest.raises(ConnectionRefusedError):
        loopback.connect(tmp_path, 1)  # bound, but deaf
    assert first[2:] != second[2:]
