# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Stands in for Buildroot: runs a package's commands in ./package, as its stamp rules would.

kernel-module = BUILDS_MODULE := y
include $(BR2_EXTERNAL_SRAMPUF_PATH)/external.mk

KCONFIG_ENABLE_OPT = echo $(1)=y >>fixups
KCONFIG_SET_OPT = echo $(1)=$(2) >>fixups
# As in Buildroot, the variables of the command line do not reach the package.
MAKEOVERRIDES :=

package/.built:
	rsync -a --exclude=.git $(SRAMPUF_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS) $(SRAMPUF_SITE)/ $(@D)
	cd $(@D) && ls $(SRAMPUF_LICENSE_FILES)
	$(SRAMPUF_LINUX_CONFIG_FIXUPS)
	$(SRAMPUF_BUILD_CMDS)
	$(if $(filter YES,$(SRAMPUF_INSTALL_STAGING)),$(SRAMPUF_INSTALL_STAGING_CMDS))
	$(SRAMPUF_INSTALL_TARGET_CMDS)
	$(SRAMPUF_INSTALL_INIT_SYSTEMD)
	$(SRAMPUF_INSTALL_INIT_SYSV)

# What the package does to the kernel in LINUX_DIR
.PHONY: kernel
kernel:
	$(foreach hook,$(LINUX_POST_PATCH_HOOKS),$($(hook)))
	$(SRAMPUF_LINUX_CONFIG_FIXUPS)
	echo '$(or $(BUILDS_MODULE),n)' >builds-module
