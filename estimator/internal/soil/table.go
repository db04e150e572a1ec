package soil

import "math"

// A table holds Se and Kr as cubic Hermite splines in x = α|h|. Its knots are the
// floats with four bits of mantissa, so the bits of x give the piece, and a
// look-up needs no logarithm. Se is good to 1e-6 and Kr to about 1e-4 of itself.
//
// Below wettest both functions are straight lines. Kr has an infinite slope at
// saturation for n < 2, on which Newton's method fails in clays; the line spans
// about a millimetre of head.
type table [1 + pieces]piece

const (
	wettest     = 1.0 / 1024
	wettestBits = (1023 - 10) << 52
	pieceShift  = 52 - 4
	pieces      = 36 << 4 // up to x = 2²⁶
)

// piece holds polynomials in the distance from the piece's first knot.
type piece struct {
	saturation, conductivity cubic
	// beyond is the integral of Kr from the first knot to the table's end.
	beyond float64
}

// potential returns the integral of Kr from a distance into the piece to the table's end.
func (p *piece) potential(d float64) float64 {
	c := &p.conductivity
	return p.beyond - d*(c[0]+d*(c[1]*(1.0/2)+d*(c[2]*(1.0/3)+d*c[3]*(1.0/4))))
}

type cubic [4]float64

func (c *cubic) value(d float64) float64 { return c[0] + d*(c[1]+d*(c[2]+d*c[3])) }

// at returns the value and the slope, by Horner's scheme for both.
func (c *cubic) at(d float64) (value, slope float64) {
	last := d * c[3]
	quadratic := c[2] + last
	linear := c[1] + d*quadratic
	return c[0] + d*linear, linear + d*(quadratic+last)
}

func hermite(width, y0, slope0, y1, slope1 float64) cubic {
	secant := (y1 - y0) / width
	return cubic{y0, slope0, (3*secant - 2*slope0 - slope1) / width, (slope0 + slope1 - 2*secant) / (width * width)}
}

// locate returns the piece that holds x, and the distance into it.
func locate(x float64) (int, float64) {
	if x < wettest {
		return 0, x
	}
	bits := math.Float64bits(x)
	i := (bits - wettestBits) >> pieceShift
	if i >= pieces {
		return pieces, 0
	}
	return int(i) + 1, x - math.Float64frombits(bits>>pieceShift<<pieceShift)
}

func (t *table) fill(n float64) {
	x0, left := wettest, shapeAt(wettest, n)
	t[0] = piece{saturation: cubic{1, (left.saturation - 1) / wettest}, conductivity: cubic{1, (left.conductivity - 1) / wettest}}
	for i := uint64(1); i <= pieces; i++ {
		x1 := knot(i)
		right := shapeAt(x1, n)
		t[i] = piece{
			saturation:   hermite(x1-x0, left.saturation, left.saturationSlope, right.saturation, right.saturationSlope),
			conductivity: hermite(x1-x0, left.conductivity, left.conductivitySlope, right.conductivity, right.conductivitySlope),
		}
		x0, left = x1, right
	}
	beyond := 0.0
	for i := uint64(pieces); i > 0; i-- {
		beyond -= t[i].potential(knot(i) - knot(i-1))
		t[i].beyond = beyond
	}
	t[0].beyond = beyond - t[0].potential(wettest)
}

// knot returns the x at which a piece ends.
func knot(i uint64) float64 { return math.Float64frombits(wettestBits + i<<pieceShift) }

// fillDerivative makes t the derivative in n of base, which was filled for n.
func (t *table) fillDerivative(base *table, n float64) {
	const step = 1.0 / (1 << 24)
	t.fill(n + step)
	for i := range t {
		t[i].beyond = (t[i].beyond - base[i].beyond) / step
		for k := range 4 {
			t[i].saturation[k] = (t[i].saturation[k] - base[i].saturation[k]) / step
			t[i].conductivity[k] = (t[i].conductivity[k] - base[i].conductivity[k]) / step
		}
	}
}
