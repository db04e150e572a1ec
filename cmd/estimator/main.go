// Command estimator runs the estimator pod of one sensor node of a SoilField.
package main

import (
	"context"
	"flag"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"syscall"
	"time"
	_ "time/tzdata" // The image has no zone files.

	"github.com/soilfield/soilfield/internal/pod"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/version"
)

// drain is long enough for a cluster's Services to hear that the pod is stopping.
const drain = 5 * time.Second

func main() {
	o := pod.Options{Drain: drain}
	var level slog.Level
	flag.StringVar(&o.Sensor, podapi.SensorFlag, "", "this pod's name: that of its sensor node, or of a spare")
	flag.StringVar(&o.ConfigDir, "config-dir", podapi.ConfigDir, "where the field, token and certificates are mounted")
	flag.StringVar(&o.DataDir, "data-dir", podapi.DataDir, "where the store is kept")
	flag.TextVar(&level, "log-level", slog.LevelInfo, "debug, info, warn or error")
	addresses := map[*net.Listener]*string{
		&o.Ingest:  flag.String("ingest-address", fmt.Sprint(":", podapi.IngestPort), "where to take readings"),
		&o.Peer:    flag.String("peer-address", fmt.Sprint(":", podapi.PeerPort), "where to answer peers and the operator"),
		&o.Metrics: flag.String("metrics-address", fmt.Sprint(":", podapi.MetricsPort), "where to serve metrics and probes"),
	}
	showVersion := flag.Bool("version", false, "print the version and exit")
	flag.Parse()
	if *showVersion {
		fmt.Println("estimator", version.String())
		return
	}
	if o.Sensor == "" || flag.NArg() > 0 {
		fmt.Fprintf(os.Stderr, "usage: estimator --%s=NAME [flags]; see --help\n", podapi.SensorFlag)
		os.Exit(2)
	}
	o.Log = slog.New(slog.NewJSONHandler(os.Stderr, &slog.HandlerOptions{Level: level}))
	if err := run(&o, addresses); err != nil {
		o.Log.Error("stopping", "error", err)
		os.Exit(1)
	}
}

func run(o *pod.Options, addresses map[*net.Listener]*string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	for listener, address := range addresses {
		var err error
		if *listener, err = new(net.ListenConfig).Listen(ctx, "tcp", *address); err != nil {
			return err
		}
	}
	o.Log.Info("starting", "version", version.String())
	shrinkRuntime()
	relaxTimers()
	go trimHeap(ctx)
	return pod.Run(ctx, *o)
}
