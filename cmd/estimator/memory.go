package main

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

const (
	// maxProcessors is enough for one node's solver beside its servers. The runtime
	// keeps caches for each, and would otherwise take every core of a large machine.
	maxProcessors = 2
	// gcPercent is half of the default, since the heap stays spread over what a replay made it take.
	gcPercent = 50
	// The heap is trimmed once minGarbage has been allocated, unless more than busyGarbage came in
	// the last trimInterval: that is a replay, which would take the memory straight back.
	trimInterval            = 5 * time.Second
	minGarbage, busyGarbage = 1 << 20, 16 << 20
)

// shrinkRuntime turns off what the runtime keeps for larger programs.
func shrinkRuntime() {
	// Nothing reads the heap profile, whose table grows past a megabyte.
	runtime.MemProfileRate = 0
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}
	if os.Getenv("GOMAXPROCS") == "" && runtime.GOMAXPROCS(0) > maxProcessors {
		runtime.GOMAXPROCS(maxProcessors)
	}
}

// trimHeap returns memory to the system once a burst of work has ended, which
// the runtime would take many minutes to do by itself.
func trimHeap(ctx context.Context) {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	var previous, trimmed uint64
	for tick := time.Tick(trimInterval); ; {
		select {
		case <-ctx.Done():
			return
		case <-tick:
		}
		metrics.Read(sample)
		allocated := sample[0].Value.Uint64()
		if allocated-trimmed > minGarbage && allocated-previous < busyGarbage {
			runtime.GC() // Pools let go of their buffers only at the second collection.
			debug.FreeOSMemory()
			trimmed = allocated
		}
		previous = allocated
	}
}
