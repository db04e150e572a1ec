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
	// maxProcessors is enough for the one solver that a pod runs, beside servers that are nearly idle.
	// The runtime keeps caches for each, and would otherwise take every core of a large machine.
	maxProcessors = 1
	// gcPercent is half the default, since the heap stays spread over what a replay made it take.
	// At 100 a pod replays an eighth faster and the leader keeps 0.6 MiB more. At 20 it saves hardly any, and is an eighth slower.
	gcPercent = 50
	// The heap is trimmed every trimInterval, unless more than busyGarbage was allocated in it: that is a replay, which
	// would take the memory straight back. Little garbage is no reason to wait, since the last trim may have come during a step.
	trimInterval = 10 * time.Second
	busyGarbage  = 32 << 20
	// minStranded is more free memory than a processor's own cache of pages explains, and maxBallast is about the heap of a replay.
	minStranded, maxBallast = 128 << 10, 32 << 20
	heapPageBytes           = 8 << 10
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
	var previous uint64
	for tick := time.Tick(trimInterval); ; {
		select {
		case <-ctx.Done():
			return
		case <-tick:
		}
		allocated := runtimeBytes("/gc/heap/allocs:bytes")
		if allocated-previous < busyGarbage {
			runtime.GC() // Pools let go of their buffers only at the second collection.
			debug.FreeOSMemory()
			releaseStranded()
		}
		previous = allocated
	}
}

// releaseStranded returns the free pages that FreeOSMemory has passed over, as it can do with megabytes of them
// for good. The runtime looks at a part of the heap again once something in it is freed, so this fills them and lets go.
func releaseStranded() {
	const free = "/memory/classes/heap/free:bytes"
	var ballast [][]byte
	for runtimeBytes(free) > minStranded && len(ballast) < maxBallast/heapPageBytes {
		ballast = append(ballast, make([]byte, heapPageBytes))
	}
	if len(ballast) > 0 {
		debug.FreeOSMemory()
	}
}

func runtimeBytes(metric string) uint64 {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
