# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Each component is an archive, and names the others that it may call. "all" links each with only
# those, so a call in the wrong direction fails the build. docs/architecture.md has their jobs.

# $(call archives,COMPONENTS) is all that a program needs to call them.
archives = $(sort $(foreach name,$(1),$(O)/lib/$(name).a $(USES_$(name):%=$(O)/lib/%.a)))

# $(call component,NAME,FOLDER,USES)
define component
COMPONENTS += $(1)
USES_$(1) := $(sort $(3) $(foreach used,$(3),$(USES_$(used))))
$(O)/lib/$(1).a: $(call objects,$(2)/*.c $(2)/*/*.c)
$(O)/lib/$(1).linked: $(call archives,$(1) $(3))
endef

# The core and its port call each other.
$(eval $(call component,core,kernel/core,port))
$(eval $(call component,port,userspace/port,core))
$(eval $(call component,base,userspace/base,))
$(eval $(call component,libsrampuf,userspace/libsrampuf,core base))
$(eval $(call component,model,userspace/model,core base))
$(eval $(call component,devicetree,userspace/devicetree,core base))
$(eval $(call component,capture,userspace/capture,libsrampuf model))
$(eval $(call component,enroll,userspace/enroll,capture))
$(eval $(call component,luks,userspace/luks,enroll))
$(eval $(call component,survey,userspace/survey,enroll devicetree))
$(eval $(call component,cli,userspace/cli/common,libsrampuf model))

# The static client is made of these, and its manual too.
STATIC_SOURCES := userspace/static/*.c userspace/boot/*.c userspace/cli/report/window.c \
	userspace/cli/report/early.c userspace/cli/report/boot_*.c \
	$(patsubst %,userspace/cli/cmd_%.c,boot health key lock)

# Their loops over whole captures are written to be vectorized, which -O2 alone does not do.
$(call objects,userspace/capture/*.c userspace/enroll/health/*.c userspace/survey/*.c): \
	private EXTRA_CFLAGS = -ftree-vectorize

$(O)/lib/%.a:
	$(call say,AR) mkdir -p $(@D) && rm -f $@ && $(AR) rcs $@ $^

all: $(COMPONENTS:%=$(O)/lib/%.linked)
$(O)/lib/%.linked: userspace/build.mk
	$(call link,$(PACKAGES),$(FDT_LIBS) -pthread -shared -z defs,$(O)/lib/$*.a)
