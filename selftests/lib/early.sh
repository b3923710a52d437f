# SPDX-License-Identifier: GPL-2.0 OR MIT
# shellcheck shell=sh
#
# Boards whose driver works by itself at its start. For scripts on the host, after host.sh.

# cell_board CAPTURE HELPER PROPERTIES [MEMORY]
# Makes cell.bin and cell.dts, for --sram and --dts. The first 8 KiB of CAPTURE are the SRAM, and
# HELPER lies behind it as the nvmem cell, where a boot loader might have put it. PROPERTIES go into
# the driver's node. MEMORY is that of --memory.
cell_board() {
	base=$((0x40000000 + ${4:-512} * 1048576))
	{
		cat "$1" /dev/zero | head -c 8192
		cat "$2" /dev/zero | head -c 8192
	} >cell.bin
	cat >cell.dts <<-END
		&puf_region { reg = <0 $base 0 8192>; };
		&reserved { store: store {
			compatible = "nvmem-rmem";
			reg = <0 $((base + 8192)) 0 8192>;
			no-map;
			nvmem-layout {
				compatible = "fixed-layout";
				#address-cells = <1>;
				#size-cells = <1>;
				helper: helper@0 { reg = <0 8192>; };
			};
		}; };
		&puf { nvmem-cells = <&helper>; nvmem-cell-names = "helper"; $3 };
	END
}
