# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Every command, through the kernel's ynl library and our spec. Arguments: SPEC HELPER"""
import errno
import sys

from lib import NlError, YnlFamily

puf = YnlFamily(sys.argv[1], "")
with open(sys.argv[2], "rb") as file:
    helper = file.read()


def do(command, request):
    """The reply, which may have only the attributes that the spec lists for the command."""
    reply = puf.do(command, request) or {}
    print(command, sorted(reply))
    assert set(reply) <= set(puf.ops[command]["do"]["reply"]["attributes"])
    return reply


def refused(code, command, request):
    try:
        puf.do(command, request)
    except NlError as error:
        assert -error.nl_msg.error == code, error
    else:
        raise AssertionError(command + " was not refused")


assert do("status", {})["region-size"] == 8192
early = do("early", {})
assert early["error"] == 0 and early["key-names"] == "first"

options = {"helper": helper, "decoder": "viterbi", "input": "soft", "list": 2, "readouts": 1,
           "fano-step": 4, "fano-budget": 1000, "want-gap": True}
verified = do("verify", options)
assert verified["agreement"] == early["agreement"] and verified["gap"] > 0
assert len(verified["blocks"]) % 5 == 0
assert do("verify", {"helper": helper, "decoder": "fano"})["moves"] > 0

renewed = do("renew", {"helper": helper})["helper"]
assert len(renewed) == len(helper) and renewed != helper
key = {"key-name": "disk", "key-type": "user", "key-size": 32, "keyring": -4, "key-timeout": 9999}
assert do("derive", {"helper": renewed, **key})["key-serial"] > 0

refused(errno.EBADMSG, "verify", {"helper": helper[:-1]})
do("verify", {"helper": helper, **key})
do("lock", {"wipe": True})
refused(errno.EKEYREVOKED, "verify", options)
assert do("status", {})["wiped"]
