package adaptive

import "testing"

func TestAVariableAtItsBoundIsHeldAndTheRestSolvedAgain(t *testing.T) {
	// Without bounds the step is (2, -1).
	r := &run{x: []float64{0, 0}, system: system{vector: []float64{3, 0}, matrix: []float64{2, 1, 1, 2}}}
	b := &belief{scale: []float64{1, 10}, lowest: []float64{-9, -9}, highest: []float64{1, 9}}
	step, ok := boundedStep(r, b, 0)
	if !ok {
		t.Fatal("there is no step")
	}
	expectNear(t, "the held variable", step[0], 1, 0)
	expectNear(t, "the free variable", step[1], -0.5, 1e-12)
}
