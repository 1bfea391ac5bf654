//! The instruction for each operation, in either width.

use iced_x86::Code;
use iced_x86::Code::*;

use super::Width;
use crate::op::Op;

/// For AVX2, then for AVX-512.
#[derive(Clone, Copy)]
pub struct Opcode(Code, Code);

impl Opcode {
    pub const LOAD: Self = Self(VEX_Vmovups_ymm_ymmm256, EVEX_Vmovups_zmm_k1z_zmmm512);
    pub const STORE: Self = Self(VEX_Vmovups_ymmm256_ymm, EVEX_Vmovups_zmmm512_k1z_zmm);
    pub const BROADCAST: Self = Self(VEX_Vbroadcastss_ymm_m32, EVEX_Vbroadcastss_zmm_k1z_xmmm32);
    pub const PERMUTE: Self =
        Self(VEX_Vpermps_ymm_ymm_ymmm256, EVEX_Vpermps_zmm_k1z_zmm_zmmm512b32);
    pub const UNSIGNED_MIN: Self =
        Self(VEX_Vpminud_ymm_ymm_ymmm256, EVEX_Vpminud_zmm_k1z_zmm_zmmm512b32);
    pub const INSERT_FOUR: Self =
        Self(VEX_Vinsertf128_ymm_ymm_xmmm128_imm8, EVEX_Vinsertf32x4_zmm_k1z_zmm_xmmm128_imm8);
    /// Of the low halves, then of the high ones.
    pub const INTERLEAVE: [Self; 2] = [
        Self(VEX_Vunpcklps_ymm_ymm_ymmm256, EVEX_Vunpcklps_zmm_k1z_zmm_zmmm512b32),
        Self(VEX_Vunpckhps_ymm_ymm_ymmm256, EVEX_Vunpckhps_zmm_k1z_zmm_zmmm512b32),
    ];
    pub const INTERLEAVE_PAIRS: [Self; 2] = [
        Self(VEX_Vunpcklpd_ymm_ymm_ymmm256, EVEX_Vunpcklpd_zmm_k1z_zmm_zmmm512b64),
        Self(VEX_Vunpckhpd_ymm_ymm_ymmm256, EVEX_Vunpckhpd_zmm_k1z_zmm_zmmm512b64),
    ];

    pub fn at(self, width: Width) -> Code {
        match width {
            Width::Avx2 => self.0,
            Width::Avx512 => self.1,
        }
    }
}

/// How an operation is written. A number is the instruction's immediate operand.
pub enum Encoding {
    Copy,
    Unary(Opcode, Option<i32>),
    Binary(Opcode),
    /// With AVX-512 its result is in a mask register.
    Comparison(Opcode, Option<i32>),
    /// By a constant, and by a count in each lane.
    Shift(Opcode, Opcode),
    Select,
}

pub fn encoding(op: Op) -> Encoding {
    use Encoding::*;
    const ROUND: Opcode =
        Opcode(VEX_Vroundps_ymm_ymmm256_imm8, EVEX_Vrndscaleps_zmm_k1z_zmmm512b32_imm8_sae);
    const COMPARE: Opcode =
        Opcode(VEX_Vcmpps_ymm_ymm_ymmm256_imm8, EVEX_Vcmpps_kr_k1_zmm_zmmm512b32_imm8_sae);
    let binary = |narrow, wide| Binary(Opcode(narrow, wide));
    match op {
        Op::Copy => Copy,
        Op::Add => binary(VEX_Vaddps_ymm_ymm_ymmm256, EVEX_Vaddps_zmm_k1z_zmm_zmmm512b32_er),
        Op::Subtract => binary(VEX_Vsubps_ymm_ymm_ymmm256, EVEX_Vsubps_zmm_k1z_zmm_zmmm512b32_er),
        Op::Multiply => binary(VEX_Vmulps_ymm_ymm_ymmm256, EVEX_Vmulps_zmm_k1z_zmm_zmmm512b32_er),
        Op::Divide => binary(VEX_Vdivps_ymm_ymm_ymmm256, EVEX_Vdivps_zmm_k1z_zmm_zmmm512b32_er),
        Op::Min => binary(VEX_Vminps_ymm_ymm_ymmm256, EVEX_Vminps_zmm_k1z_zmm_zmmm512b32_sae),
        Op::Max => binary(VEX_Vmaxps_ymm_ymm_ymmm256, EVEX_Vmaxps_zmm_k1z_zmm_zmmm512b32_sae),
        Op::Sqrt => {
            Unary(Opcode(VEX_Vsqrtps_ymm_ymmm256, EVEX_Vsqrtps_zmm_k1z_zmmm512b32_er), None)
        }
        Op::Round => Unary(ROUND, Some(8)),
        Op::Floor => Unary(ROUND, Some(9)),
        Op::Truncate => Unary(ROUND, Some(11)),
        Op::Equal => Comparison(COMPARE, Some(0)),
        Op::Less => Comparison(COMPARE, Some(1)),
        Op::LessOrEqual => Comparison(COMPARE, Some(2)),
        Op::ToInt => {
            Unary(Opcode(VEX_Vcvttps2dq_ymm_ymmm256, EVEX_Vcvttps2dq_zmm_k1z_zmmm512b32_sae), None)
        }
        Op::FromInt => {
            Unary(Opcode(VEX_Vcvtdq2ps_ymm_ymmm256, EVEX_Vcvtdq2ps_zmm_k1z_zmmm512b32_er), None)
        }
        Op::IntAdd => binary(VEX_Vpaddd_ymm_ymm_ymmm256, EVEX_Vpaddd_zmm_k1z_zmm_zmmm512b32),
        Op::IntSubtract => binary(VEX_Vpsubd_ymm_ymm_ymmm256, EVEX_Vpsubd_zmm_k1z_zmm_zmmm512b32),
        Op::IntMultiply => binary(VEX_Vpmulld_ymm_ymm_ymmm256, EVEX_Vpmulld_zmm_k1z_zmm_zmmm512b32),
        Op::IntEqual => Comparison(
            Opcode(VEX_Vpcmpeqd_ymm_ymm_ymmm256, EVEX_Vpcmpeqd_kr_k1_zmm_zmmm512b32),
            None,
        ),
        Op::IntGreater => Comparison(
            Opcode(VEX_Vpcmpgtd_ymm_ymm_ymmm256, EVEX_Vpcmpgtd_kr_k1_zmm_zmmm512b32),
            None,
        ),
        Op::IntMin => binary(VEX_Vpminsd_ymm_ymm_ymmm256, EVEX_Vpminsd_zmm_k1z_zmm_zmmm512b32),
        Op::IntMax => binary(VEX_Vpmaxsd_ymm_ymm_ymmm256, EVEX_Vpmaxsd_zmm_k1z_zmm_zmmm512b32),
        Op::UnsignedMin => Binary(Opcode::UNSIGNED_MIN),
        Op::And => binary(VEX_Vpand_ymm_ymm_ymmm256, EVEX_Vpandd_zmm_k1z_zmm_zmmm512b32),
        Op::Or => binary(VEX_Vpor_ymm_ymm_ymmm256, EVEX_Vpord_zmm_k1z_zmm_zmmm512b32),
        Op::Xor => binary(VEX_Vpxor_ymm_ymm_ymmm256, EVEX_Vpxord_zmm_k1z_zmm_zmmm512b32),
        Op::ShiftLeft => Shift(
            Opcode(VEX_Vpslld_ymm_ymm_imm8, EVEX_Vpslld_zmm_k1z_zmmm512b32_imm8),
            Opcode(VEX_Vpsllvd_ymm_ymm_ymmm256, EVEX_Vpsllvd_zmm_k1z_zmm_zmmm512b32),
        ),
        Op::ShiftRight => Shift(
            Opcode(VEX_Vpsrld_ymm_ymm_imm8, EVEX_Vpsrld_zmm_k1z_zmmm512b32_imm8),
            Opcode(VEX_Vpsrlvd_ymm_ymm_ymmm256, EVEX_Vpsrlvd_zmm_k1z_zmm_zmmm512b32),
        ),
        Op::ShiftSigned => Shift(
            Opcode(VEX_Vpsrad_ymm_ymm_imm8, EVEX_Vpsrad_zmm_k1z_zmmm512b32_imm8),
            Opcode(VEX_Vpsravd_ymm_ymm_ymmm256, EVEX_Vpsravd_zmm_k1z_zmm_zmmm512b32),
        ),
        Op::Select => Select,
    }
}
