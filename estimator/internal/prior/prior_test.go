package prior

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

func TestLaboratoryValuesOutrankTheTextureOneByOne(t *testing.T) {
	want, _ := soil.Texture("Loam")
	want.Alpha = 2
	belief := For(core.Layer{Texture: "Loam", Laboratory: soil.Params{Alpha: want.Alpha}})
	if got, want := soil.Values(Decode(belief.Mean, 0)), soil.Values(want); !floats.EqualApprox(got[:], want[:], 1e-12) {
		t.Errorf("the mean is %v, want %v", got, want)
	}
	if d := belief.Deviation; d[soil.Alpha] != laboratoryDeviation[soil.Alpha] || d[soil.N] != textureDeviation[soil.N] {
		t.Errorf("the deviations are %v", d)
	}
}

func TestAnyGuessBecomesAPossibleSoil(t *testing.T) {
	for _, guess := range []soil.Params{{}, {ThetaS: 0.33, ThetaR: 0.37, N: 0.57}, {ThetaS: 1.5, ThetaR: 1e-9, Alpha: 1e9, N: 1e9, KSat: 1}} {
		if err := soil.Check(Decode(Encode(guess, For(core.Layer{}).Mean), 0)); err != nil {
			t.Errorf("from %+v: %v", guess, err)
		}
	}
}
