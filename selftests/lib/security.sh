# SPDX-License-Identifier: GPL-2.0 OR MIT
# shellcheck shell=sh
#
# Keys and helper data for the tests of the security rules, made on the host.

# shellcheck source=selftests/lib/early.sh
. "$TOP/selftests/lib/early.sh"

# make_signer NAME KIND [OPTION...]: NAME.pem and its certificate NAME.der
make_signer() {
	signer=$1
	shift
	openssl req -x509 -nodes -subj "/CN=$signer" -keyout "$signer.pem" -outform DER \
		-out "$signer.der" -newkey "$@" 2>/dev/null
}

# make_share: a chip, as $sram, and in share/ what the guest scripts need for it
make_share() {
	sram=chip/capture-000.bin
	srampuf-sim chip chip --seed 7 --captures 2 --bytes 8192 >/dev/null || exit 1
	mkdir -p share
	(
		set -e
		cd share
		make_signer ours rsa:2048
		make_signer theirs rsa:2048
		make_signer curve ec -pkeyopt ec_paramgen_curve:P-256
		srampuf enroll --helper helper ../chip/capture-001.bin
		srampuf derive disk --helper helper "../$sram" >disk.hex
		tamper forge 60 1 <helper >forged
		cp "$TOP/selftests/frozen/v1-pairs.helper" helper.foreign
		cp "$TOP/selftests/frozen/v1-cells.helper" helper.cells
		for signer in ours theirs curve; do
			cp helper "helper.$signer"
			srampuf sign --key $signer.pem --cert $signer.der "helper.$signer"
		done
		: >complete
	) >/dev/null
	# "|| exit" after the subshell would turn its set -e off.
	rm share/complete || exit 1
}

# on_board BOARD LABEL GUEST [OPTION...]: boots one of the boards that the guest scripts need
on_board() {
	board=$1
	shift
	# shellcheck disable=SC2016 # the kernel's syntax
	case $board in
	reserved) boot "$@" --sram "$sram" --dts "$TOP/selftests/vm/guest/other.dts" ;;
	mmio-sram) boot "$@" --sram "$sram" --kernel 6.1 --region sram --layout pairs=6 ;;
	crowded)
		for _ in $(seq 64); do cat "$sram"; done >crowded.bin
		cp "$sram" share/chip.bin
		cat "$TOP/selftests/vm/fitness.dts" "$TOP/selftests/vm/power.dts" >crowded.dts
		boot "$@" --sram crowded.bin --region none --dts crowded.dts
		;;
	nvmem)
		cell_board "$sram" share/helper.ours "post-init-providers = <&store>; srampuf,lock;
			srampuf,keys = \"disk\", \"data:logon:64\";
			srampuf,certificate = /incbin/(\"$TMP/share/ours.der\");"
		boot "$@" --sram cell.bin --dts cell.dts
		;;
	disabled)
		echo '&puf { status = "disabled"; later-status = "okay";
			srampuf,keys = "disk"; srampuf,lock; };' >disabled.dts
		boot "$@" --sram "$sram" --dts disabled.dts
		;;
	comma)
		echo '&puf { srampuf,keys = "disk,data:logon"; };' >comma.dts
		boot "$@" --sram "$sram" --dts comma.dts
		;;
	trusted)
		cell_board "$sram" share/helper ''
		boot "$@" --sram cell.bin --dts cell.dts --append trusted.source=srampuf \
			--kernel-build "$("$TOP/tools/debug-kernel" --latest)"
		;;
	amd64) boot "$@" --sram "$sram" --arch amd64 --append 'memmap=64K$0x8000000' ;;
	esac
}
