package exposition

import (
	"math"
	"slices"
	"sync"
)

// Histogram counts observations by size. It is safe for concurrent use.
type Histogram struct {
	mu sync.Mutex
	// counts[i] is the number of observations above bounds[i-1] and up to bounds[i]. The last bound is infinite.
	bounds []float64
	counts []uint64
	sum    float64
}

// NewHistogram returns a histogram whose buckets have these upper bounds, in rising order.
func NewHistogram(bounds ...float64) *Histogram {
	return &Histogram{bounds: append(slices.Clone(bounds), math.Inf(1)), counts: make([]uint64, len(bounds)+1)}
}

// Observe counts one value.
func (h *Histogram) Observe(value float64) {
	h.mu.Lock()
	defer h.mu.Unlock()
	bucket, _ := slices.BinarySearch(h.bounds, value)
	h.counts[bucket]++
	h.sum += value
}
