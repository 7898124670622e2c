"""A TLS 1.2 server from before secure renegotiation (RFC 5746), which OpenSSL can't imitate.

It speaks one cipher suite, ECDHE-ECDSA-AES128-GCM-SHA256, and answers every request with "ok".
"""

import hashlib
import hmac
import os
import socketserver
import threading
from contextlib import contextmanager, suppress

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, x25519
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

VERSION = b"\x03\x03"
CHANGE_CIPHER, HANDSHAKE, DATA = 20, 22, 23


@contextmanager
def legacy_server(certificate, key):
    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            with suppress(OSError):
                _Connection(self.rfile, self.wfile).serve(certificate, key)

    with socketserver.TCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"https://127.0.0.1:{server.server_address[1]}"
        finally:
            server.shutdown()


def _sized(data, width):
    return len(data).to_bytes(width) + data


def _message(kind, body):
    return bytes([kind]) + _sized(body, 3)


def _prf(secret, seed, length):
    link, stream = seed, b""
    while len(stream) < length:
        link = hmac.digest(secret, link, "sha256")
        stream += hmac.digest(secret, link + seed, "sha256")
    return stream[:length]


class _Connection:
    def __init__(self, reader, writer):
        self.reader, self.writer = reader, writer

    def receive(self, kind):
        head = self.reader.read(5)
        if head[:1] != bytes([kind]):
            raise ConnectionError("the client gave up")
        return self.reader.read(int.from_bytes(head[3:]))

    def send(self, kind, body):
        self.writer.write(bytes([kind]) + VERSION + _sized(body, 2))

    def serve(self, certificate, key):
        hello = self.receive(HANDSHAKE)
        theirs, ours, secret = hello[6:38], os.urandom(32), x25519.X25519PrivateKey.generate()
        share = b"\x03\x00\x1d" + _sized(secret.public_key().public_bytes_raw(), 1)
        signature = key.sign(theirs + ours + share, ec.ECDSA(hashes.SHA256()))
        flight = (
            _message(2, VERSION + ours + b"\x00\xc0\x2b\x00")  # no extensions: that is the point
            + _message(11, _sized(_sized(certificate, 3), 3))
            + _message(12, share + b"\x04\x03" + _sized(signature, 2))
            + _message(14, b"")
        )
        self.send(HANDSHAKE, flight)

        exchange = self.receive(HANDSHAKE)
        shared = secret.exchange(x25519.X25519PublicKey.from_public_bytes(exchange[5:]))
        master = _prf(shared, b"master secret" + theirs + ours, 48)
        keys = _prf(master, b"key expansion" + ours + theirs, 40)
        self.receive(CHANGE_CIPHER)
        self.receive(HANDSHAKE)

        def finished(label, transcript):
            return _message(20, _prf(master, label + hashlib.sha256(transcript).digest(), 12))

        def seal(kind, number, body):
            count = number.to_bytes(8)
            head = count + bytes([kind]) + VERSION + len(body).to_bytes(2)
            self.send(kind, count + AESGCM(keys[16:32]).encrypt(keys[36:] + count, body, head))

        transcript = hello + flight + exchange
        transcript += finished(b"client finished", transcript)
        self.send(CHANGE_CIPHER, b"\x01")
        seal(HANDSHAKE, 0, finished(b"server finished", transcript))
        self.receive(DATA)
        seal(DATA, 1, b"HTTP/1.0 200 OK\r\nContent-Length: 2\r\n\r\nok")
