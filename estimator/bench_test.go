package estimator_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/soilfield/soilfield/estimator"
)

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// BenchmarkRecordLength shows that time is linear in the record, and the estimator's memory flat.
func BenchmarkRecordLength(b *testing.B) {
	for _, years := range []int{1, 10} {
		b.Run(fmt.Sprint(years, "y"), func(b *testing.B) {
			r := croppedYears(years).record(b)
			r.truths = nil
			var field *estimator.Field
			before := liveHeap()
			for b.Loop() {
				var err error
				field, err = estimator.NewField(r.cfg)
				for k := 0; k < len(r.inputs) && err == nil; k++ {
					err = field.Step(r.inputs[k])
				}
				if err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric((liveHeap()-before)/(1<<20), "MiB-held")
			runtime.KeepAlive(field)
			runtime.KeepAlive(r)
		})
	}
}
