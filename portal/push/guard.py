"""A subscriber's address must not lead into the agency's own network. Nothing here connects."""

import socket
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from django.conf import settings

from assessments.core.errors import Refusal

Address = IPv4Address | IPv6Address
_UNICAST_V6 = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")
# Not the internet, though some or all versions of Python call them global: protocol assignments,
# tunnels that wrap an IPv4 address, and one cloud's address for its own platform.
_SPECIAL = [
    ip_network(each)
    for each in ("192.0.0.0/24", "192.88.99.0/24", "2001::/23", "2002::/16", "168.63.129.16/32")
]
# One message for both, or the form would tell a subscriber which internal names exist.
NOT_PUBLIC = "That host cannot be found, or is not on the public internet."
NOT_ENCRYPTED = "The address must start with https://."


def _unwrapped(address: Address) -> Address:
    if isinstance(address, IPv6Address):
        if address in _NAT64:
            return IPv4Address(int(address) & 0xFFFFFFFF)
        return address.ipv4_mapped or address
    return address


def is_allowed_by_operator(address: Address) -> bool:
    return any(_unwrapped(address) in each for each in settings.PUSH_ALLOWED_NETWORKS)


def is_public(address: Address) -> bool:
    address = _unwrapped(address)
    if address.is_multicast or (address.version == 6 and address not in _UNICAST_V6):
        return False
    barred = (*_SPECIAL, *settings.PUSH_OWN_NETWORKS)
    return address.is_global and not any(address in each for each in barred)


def resolve(host: str) -> list[str]:
    return [str(each[4][0]) for each in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)]


def checked(host: str, *, encrypted: bool = True) -> list[str]:
    """The host's addresses, if every one may be used.

    Connect to these and never to the name, which may give another answer the next time.
    """
    try:
        found = [ip_address(each) for each in dict.fromkeys(resolve(host))]
    except (OSError, ValueError):
        found = []
    others = [each for each in found if not is_allowed_by_operator(each)]
    if not found or not all(map(is_public, others)):
        raise Refusal(NOT_PUBLIC)
    if others and not encrypted:
        raise Refusal(NOT_ENCRYPTED)
    return [str(each) for each in found]
