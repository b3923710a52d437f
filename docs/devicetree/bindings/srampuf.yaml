# SPDX-License-Identifier: (GPL-2.0 OR MIT)
%YAML 1.2
---
$id: http://devicetree.org/schemas/srampuf.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Keys from the power-up pattern of SRAM

maintainers:
  - The srampuf maintainers <maintainers@srampuf.invalid>

description:
  A range of SRAM that no boot stage writes, so that it still holds the pattern
  in which it powered up. That pattern is unique to the chip, and keys are
  regenerated from it. A system has at most one such node.

properties:
  compatible:
    const: srampuf

  memory-region:
    maxItems: 1
    description:
      A reserved-memory node with reg and no-map. Nothing can be enrolled if it
      has a compatible, overlaps another node or is given to another device.

  sram:
    $ref: /schemas/types.yaml#/definitions/phandle-array
    maxItems: 1
    description:
      A child of an mmio-sram node that is not marked export, pool or
      protect-exec. Nothing can be enrolled unless it is enabled, lies inside
      its parent, has no compatible, overlaps no other node and is given to no
      other device. The driver holds the parent's bus, and its clocks, resets
      and power domains, as if they were listed here.

  clocks:
    minItems: 1
    maxItems: 32
    description: All clocks that the SRAM needs. They run while the driver is bound.

  resets:
    minItems: 1
    maxItems: 32
    description:
      All resets that must be deasserted. They are held as shared, and the driver
      never asserts them.

  power-domains:
    minItems: 1
    maxItems: 32
    description:
      All domains that the SRAM needs. They are on while the driver is bound.
      Afterwards they may go off, and the SRAM may lose its content.

  layout:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      Which cells carry which code symbol. Omitted fields are as in
      "pairs=8,distance=8,code=557/663/711,bits=512,offset=0", which reads 3120
      bytes; with groups, the default code is 3455/2743/2265/3247. It must never
      change once a board is enrolled.

  vdd-supply:
    description:
      A supply that feeds this SRAM and nothing else. The driver switches it off
      and on to take more than one readout.

  off-time-ms:
    minimum: 1
    maximum: 10000
    default: 500
    description:
      How long the supply stays off between readouts. Cold SRAM keeps its
      content longer.

  srampuf,capture-under-lockdown:
    type: boolean
    description:
      The module parameter allow_capture=1 also works under lockdown=integrity,
      so that a finished board can enroll itself. Root can then read the SRAM
      until the lock. lockdown=confidentiality still refuses captures.

  nvmem-cells:
    maxItems: 1
    description:
      The helper data, with which the driver regenerates keys when it starts.
      Any bytes after it are ignored. The cell is read whole, so it should be
      at most 64 KiB long.

  nvmem-cell-names:
    const: helper

  post-init-providers:
    maxItems: 1
    description:
      The provider of that cell, so that the region is claimed even if the
      provider never appears.

  srampuf,keys:
    $ref: /schemas/types.yaml#/definitions/string-array
    minItems: 1
    maxItems: 16
    items:
      pattern: '^[^:,]{1,128}(:(user|logon)(:[0-9]+)?)?$'
    description:
      Keys to regenerate at the start, each as NAME[:TYPE[:SIZE]]. The type is
      by default user, and the size 32 bytes.

  srampuf,certificate:
    $ref: /schemas/types.yaml#/definitions/uint8-array
    description: An X.509 certificate in DER, for checking signed helper data.

  srampuf,lock:
    type: boolean
    description:
      After the start, give no further key and no capture until a reboot,
      whether or not the keys came back.

required:
  - compatible

oneOf:
  - required:
      - memory-region
  - required:
      - sram

dependencies:
  off-time-ms: [ vdd-supply ]
  nvmem-cells: [ nvmem-cell-names ]

additionalProperties: false

examples:
  - |
    sram@900000 {
        compatible = "mmio-sram";
        reg = <0x900000 0x20000>;
        ranges = <0 0x900000 0x20000>;
        #address-cells = <1>;
        #size-cells = <1>;

        puf_region: puf-sram@1f000 {
            reg = <0x1f000 0x1000>;
        };
    };

    srampuf {
        compatible = "srampuf";
        sram = <&puf_region>;
        layout = "pairs=8,bits=512";
    };

  - |
    /* coprocessor_ram is reserved memory in a block that is off after boot. */
    srampuf {
        compatible = "srampuf";
        memory-region = <&coprocessor_ram>;
        clocks = <&clock_controller 7>, <&clock_controller 8>;
        resets = <&reset_controller 3>;
        power-domains = <&power_controller 2>;
    };

  - |
    /* The key of an encrypted root, from helper data in an EEPROM. */
    srampuf {
        compatible = "srampuf";
        sram = <&puf_region>;
        nvmem-cells = <&puf_helper>;
        nvmem-cell-names = "helper";
        srampuf,keys = "root:logon:64", "backup";
        srampuf,lock;
    };
