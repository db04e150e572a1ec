#include "go_asm.h"
#include "textflag.h"

// This is advanceByLane, on the four lanes of a block at once. An instruction "OP b, a, c" sets c to a OP b.

#define ARRIVED Y0
#define TREND Y1
#define THETA Y2
#define RESIDUAL Y3
#define TERM Y4
#define STRESS Y5
#define ZERO Y6
#define ONE Y7
#define SECONDS Y8
#define INFLOW Y9
#define DEMAND Y10
#define LASTING Y11
#define READING Y12
#define WEIGHT Y13
#define TO_MOISTURE Y14
#define TO_TREND Y15

DATA one<>(SB)/8, $1.0
GLOBL one<>(SB), RODATA|NOPTR, $8

// func advanceAVX(blocks []block, s *step)
TEXT ·advanceAVX(SB), NOSPLIT, $0-32
	MOVQ blocks_base+0(FP), AX
	MOVQ blocks_len+8(FP), CX
	MOVQ s+24(FP), BX
	VXORPD ZERO, ZERO, ZERO
	VBROADCASTSD one<>(SB), ONE
	VBROADCASTSD step_seconds(BX), SECONDS
	VBROADCASTSD step_inflow(BX), INFLOW
	VBROADCASTSD step_demand(BX), DEMAND
	VBROADCASTSD step_lasting(BX), LASTING
	VBROADCASTSD step_reading(BX), READING
	VBROADCASTSD step_weight(BX), WEIGHT
	VBROADCASTSD step_toMoisture(BX), TO_MOISTURE
	VBROADCASTSD step_toTrend(BX), TO_TREND

next:
	DECQ CX
	JL   done

	// The inflow and the trend.
	VADDPD  block_pending(AX), INFLOW, ARRIVED
	VMULPD  block_arriving(AX), ARRIVED, ARRIVED
	VMULPD  block_trend(AX), LASTING, TREND
	VSUBPD  ARRIVED, INFLOW, TERM
	VADDPD  block_pending(AX), TERM, TERM
	VMOVUPD TERM, block_pending(AX)
	VMULPD  block_response(AX), ARRIVED, TERM
	VADDPD  block_moisture(AX), TERM, THETA
	VMULPD  SECONDS, TREND, TERM
	VADDPD  TERM, THETA, THETA

	// The crop's use.
	VSUBPD block_empty(AX), THETA, STRESS
	VMULPD block_stressScale(AX), STRESS, STRESS
	VMAXPD ZERO, STRESS, STRESS
	VMINPD ONE, STRESS, STRESS
	VMULPD block_use(AX), DEMAND, TERM
	VMULPD STRESS, TERM, TERM
	VSUBPD TERM, THETA, THETA

	// The drainage.
	VSUBPD block_full(AX), THETA, TERM
	VMAXPD ZERO, TERM, TERM
	VMULPD block_draining(AX), TERM, TERM
	VSUBPD TERM, THETA, THETA

	// The reading.
	VSUBPD  THETA, READING, RESIDUAL
	VMULPD  RESIDUAL, WEIGHT, TERM
	VMULPD  RESIDUAL, TERM, TERM
	VADDPD  block_squares(AX), TERM, TERM
	VMOVUPD TERM, block_squares(AX)
	VMULPD  RESIDUAL, TO_MOISTURE, TERM
	VADDPD  TERM, THETA, THETA
	VMOVUPD THETA, block_moisture(AX)
	VMULPD  RESIDUAL, TO_TREND, TERM
	VADDPD  TERM, TREND, TREND
	VMOVUPD TREND, block_trend(AX)

	ADDQ $block__size, AX
	JMP  next

done:
	VZEROUPPER
	RET

// CPUID's bits for XGETBV and AVX, and XGETBV's for the registers that the operating system saves.
#define OSXSAVE_AND_AVX (1<<27 | 1<<28)
#define XMM_AND_YMM (1<<1 | 1<<2)

// func detectAVX() bool
TEXT ·detectAVX(SB), NOSPLIT, $0-1
	MOVL $1, AX
	CPUID
	ANDL $OSXSAVE_AND_AVX, CX
	CMPL CX, $OSXSAVE_AND_AVX
	JNE  answer
	XORL CX, CX
	XGETBV
	ANDL $XMM_AND_YMM, AX
	CMPL AX, $XMM_AND_YMM

answer:
	SETEQ ret+0(FP)
	RET
