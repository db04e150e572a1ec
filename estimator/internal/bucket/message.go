package bucket

import "slices"

// A message holds an ensemble's error, and then for each member a mark and its values. Resampling draws
// many buckets more than once, and a repeat has zeros for its values, which cost little to send.
const (
	noMember, newMember, sameMember = 0, 1, 2
	memberSize                      = 1 + bucketValues
	bucketValues                    = 9
)

func (b *Bucket) values() [bucketValues]*float64 {
	return [...]*float64{&b.Response, &b.Use, &b.Full, &b.Available, &b.Drainage, &b.Delay, &b.Moisture, &b.Pending, &b.Trend}
}

// Message returns the ensemble as values, of which there are always equally many.
func (e Ensemble) Message() []float64 {
	m := make([]float64, 1+members*memberSize)
	m[0] = e.Error
	for i := range e.Members {
		part := m[1+i*memberSize:]
		if part[0] = sameMember; i == 0 || e.Members[i] != e.Members[i-1] {
			part[0] = newMember
			for k, value := range e.Members[i].values() {
				part[1+k] = *value
			}
		}
	}
	return m
}

// FromMessage inverts Message.
func FromMessage(m []float64) Ensemble {
	e := Ensemble{Error: m[0]}
	var b Bucket
	for part := range slices.Chunk(m[1:], memberSize) {
		if part[0] == noMember {
			break
		}
		if part[0] == newMember {
			for k, value := range b.values() {
				*value = part[1+k]
			}
		}
		e.Members = append(slices.Grow(e.Members, len(m)/memberSize-len(e.Members)), b)
	}
	return e
}
