# SPDX-License-Identifier: GPL-2.0
#
# The module, outside a kernel tree. The options of kernel/Kconfig are on, unless the command line
# turns one off: make modules CONFIG_SRAMPUF_FANO=n

# A kernel with the driver built in cannot load it again.
ifneq ($(CONFIG_SRAMPUF),y)
CONFIG_SRAMPUF := m
CONFIG_SRAMPUF_CAPTURE := y
CONFIG_SRAMPUF_SIGNATURES := $(CONFIG_SYSTEM_DATA_VERIFICATION)
CONFIG_SRAMPUF_LIST := y
CONFIG_SRAMPUF_FANO := y
CONFIG_SRAMPUF_KUNIT_TEST := n

include $(src)/kernel/Makefile
srampuf-y := $(addprefix kernel/,$(srampuf-y))
CFLAGS_kernel/stack.o := $(CFLAGS_stack.o)
ccflags-y := -I$(src)/include $(foreach option,CAPTURE SIGNATURES LIST FANO,\
	$(if $(filter y,$(CONFIG_SRAMPUF_$(option))),-D,-U)CONFIG_SRAMPUF_$(option))
endif

obj-$(SRAMPUF_TEST_MODULES:y=m) += $(if $(wildcard $(src)/selftests/modules/Kbuild),selftests/modules/)
