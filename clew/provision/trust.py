"""Hands Java the certificate authorities that Python trusts."""

import os
import ssl
import warnings
from contextlib import suppress
from pathlib import Path

from clew.provision.conda import FetchError

_PASSWORD = "changeit"  # Java wants one; the file holds only public certificates


def write_trust_store(path: Path) -> str:
    """Write a PKCS #12 trust store and return its password."""
    from cryptography import x509
    from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12

    context = ssl.create_default_context()
    for variable in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "PIP_CERT"):
        if bundle := os.environ.get(variable):
            with suppress(OSError):
                context.load_verify_locations(bundle)
    entries = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # some old roots have serial numbers now disallowed
        for number, der in enumerate(context.get_ca_certs(binary_form=True)):
            with suppress(ValueError):
                certificate = x509.load_der_x509_certificate(der)
                entries.append(pkcs12.PKCS12Certificate(certificate, b"authority-%d" % number))
        if not entries:
            raise FetchError(
                "Java does not trust the download's certificate. Set SSL_CERT_FILE to a PEM file "
                "of the authorities that you trust"
            )
        encryption = BestAvailableEncryption(_PASSWORD.encode())
        path.write_bytes(pkcs12.serialize_java_truststore(entries, encryption))
    return _PASSWORD
