################################################################################
#
# srampuf
#
################################################################################

# SPDX-License-Identifier: GPL-2.0 OR MIT

# legal-info leaves out a package that has no version.
SRAMPUF_VERSION = 0.1.0
# The checkout that this file is in
SRAMPUF_SITE = $(BR2_EXTERNAL_SRAMPUF_PATH)/../..
SRAMPUF_SITE_METHOD = local
SRAMPUF_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude=/build
SRAMPUF_LICENSE = GPL-2.0 (module), GPL-2.0 or MIT (tools)
SRAMPUF_LICENSE_FILES = LICENSES/GPL-2.0 LICENSES/MIT
SRAMPUF_INSTALL_STAGING = YES
SRAMPUF_DEPENDENCIES = host-pkgconf cryptsetup dtc json-c keyutils libnl openssl util-linux zlib

SRAMPUF_MAKE_OPTS = $(TARGET_CONFIGURE_OPTS) O=build PREFIX=/usr LIBDIR=/usr/lib

SRAMPUF_LINUX_FILES = $(SRAMPUF_SITE)/packaging/linux
SRAMPUF_OPTIONS_IN = $(shell sed -n 's/=y$$//p' $(SRAMPUF_LINUX_FILES)/$(1).cfg)

ifeq ($(BR2_PACKAGE_SRAMPUF_BUILT_IN),y)
SRAMPUF_BUILT_IN_OPTIONS = $(call SRAMPUF_OPTIONS_IN,srampuf-built-in)
ifeq ($(BR2_PACKAGE_SRAMPUF_TRUSTED_KEYS),y)
SRAMPUF_BUILT_IN_OPTIONS += $(call SRAMPUF_OPTIONS_IN,srampuf-trusted-keys)
SRAMPUF_ADD_OPTS = --trusted-keys
endif

define SRAMPUF_ADD_TO_KERNEL
	$(SRAMPUF_LINUX_FILES)/add-to-kernel $(SRAMPUF_ADD_OPTS) $(LINUX_DIR)
endef
LINUX_POST_PATCH_HOOKS += SRAMPUF_ADD_TO_KERNEL
# A kernel from LINUX_OVERRIDE_SRCDIR is copied, and not patched.
LINUX_POST_RSYNC_HOOKS += SRAMPUF_ADD_TO_KERNEL
endif

define SRAMPUF_LINUX_CONFIG_FIXUPS
	$(foreach option,$(call SRAMPUF_OPTIONS_IN,srampuf),
		$(call KCONFIG_ENABLE_OPT,$(option))
	)
	$(foreach option,$(SRAMPUF_BUILT_IN_OPTIONS),
		$(call KCONFIG_SET_OPT,$(option),y)
	)
endef

define SRAMPUF_BUILD_CMDS
	$(TARGET_MAKE_ENV) $(MAKE) -C $(@D) $(SRAMPUF_MAKE_OPTS)
endef

define SRAMPUF_INSTALL_STAGING_CMDS
	$(TARGET_MAKE_ENV) $(MAKE) -C $(@D) $(SRAMPUF_MAKE_OPTS) DESTDIR=$(STAGING_DIR) \
		install-library
endef

define SRAMPUF_INSTALL_TARGET_CMDS
	$(TARGET_MAKE_ENV) $(MAKE) -C $(@D) $(SRAMPUF_MAKE_OPTS) DESTDIR=$(TARGET_DIR) \
		install-srampuf install-library install-token install-request-key install-boot
endef

define SRAMPUF_INSTALL_INIT_SYSTEMD
	$(TARGET_MAKE_ENV) $(MAKE) -C $(@D) $(SRAMPUF_MAKE_OPTS) DESTDIR=$(TARGET_DIR) \
		install-systemd
endef

# After the device manager (S10), and before the network (S40)
define SRAMPUF_INSTALL_INIT_SYSV
	$(TARGET_MAKE_ENV) $(MAKE) -C $(@D) $(SRAMPUF_MAKE_OPTS) DESTDIR=$(TARGET_DIR) \
		INITSCRIPT=/etc/init.d/S29srampuf install-sysv
endef

ifneq ($(BR2_PACKAGE_SRAMPUF_BUILT_IN),y)
$(eval $(kernel-module))
endif
$(eval $(generic-package))
