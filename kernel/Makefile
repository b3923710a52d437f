# SPDX-License-Identifier: GPL-2.0
#
# The driver's objects. A kernel tree uses this file as it is, and ../Kbuild includes it.

obj-$(CONFIG_SRAMPUF) += srampuf.o

srampuf-y := access.o crypto.o decoders.o driver.o early.o fetch.o fitness.o holder.o io.o
srampuf-y += keyring.o main.o map.o netlink.o power.o reason.o request.o settings.o signature.o
srampuf-y += stack.o supply.o switches.o throttle.o tree.o
srampuf-y += core/compare.o core/groups.o core/helper.o core/kdf.o core/layout.o core/options.o
srampuf-y += core/regen.o core/renew.o core/screen.o core/seal.o core/soft.o
srampuf-y += core/coding/code.o core/coding/forward.o core/coding/trellis.o core/coding/viterbi.o

srampuf-$(CONFIG_SRAMPUF_CAPTURE) += capture.o
srampuf-$(CONFIG_SRAMPUF_LIST) += core/coding/list.o
srampuf-$(CONFIG_SRAMPUF_FANO) += core/coding/fano.o
srampuf-$(CONFIG_TRUSTED_KEYS_SRAMPUF) += trusted.o
srampuf-$(CONFIG_SRAMPUF_KUNIT_TEST) += kunit.o

# Before Linux 5.18 the kernel is built as C89.
subdir-ccflags-y := -std=gnu11
# The stack wiper needs one large frame.
CFLAGS_stack.o := -Wframe-larger-than=4096
