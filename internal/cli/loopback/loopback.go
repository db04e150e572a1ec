// Package loopback runs a field's estimator pods on this machine. They get the
// files that the operator would mount, and talk over the same mutual TLS.
package loopback

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/soilfield/soilfield/internal/pki"
	"github.com/soilfield/soilfield/internal/pod"
	"github.com/soilfield/soilfield/internal/podapi"
)

// Mounts are the files that every pod of a field reads.
type Mounts struct {
	Field     podapi.Field
	Token     string
	Authority *pki.Authority
}

// Write lays the files out in dir, with a new certificate. Each is replaced whole.
func (m *Mounts) Write(dir string) error {
	pair, err := m.Authority.Ensure(pki.Pair{}, podapi.Identity(m.Field.UID), time.Now())
	if err != nil {
		return err
	}
	field, err := json.Marshal(m.Field)
	if err != nil {
		return err
	}
	return errors.Join(
		replace(filepath.Join(dir, podapi.TLSDir, podapi.CAFile), m.Authority.Bundle()),
		replace(filepath.Join(dir, podapi.TLSDir, podapi.CertFile), pair.Cert),
		replace(filepath.Join(dir, podapi.TLSDir, podapi.KeyFile), pair.Key),
		replace(filepath.Join(dir, podapi.IngestDir, podapi.TokenFile), []byte(m.Token)),
		replace(filepath.Join(dir, podapi.FieldDir, podapi.FieldFile), field),
	)
}

func replace(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	if err := os.WriteFile(path+".new", data, 0o600); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}

// Listen gives a pod's three ports free numbers on loopback.
func Listen(ctx context.Context, o *pod.Options) error {
	var opened []net.Listener
	for _, listener := range []*net.Listener{&o.Ingest, &o.Peer, &o.Metrics} {
		l, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
		if err != nil {
			for _, l := range opened {
				err = errors.Join(err, l.Close())
			}
			return err
		}
		*listener, opened = l, append(opened, l)
	}
	return nil
}

// Run starts a field's pods in the order of podapi.Pods, calls use with a client of
// each, and then stops them and removes their data. The context that use is
// given ends if a pod fails.
func Run(ctx context.Context, field podapi.Field, use func(context.Context, []*podapi.Client) error) (err error) {
	dir, err := os.MkdirTemp("", "soilfield-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	pods, clients, err := prepare(ctx, dir, field)
	if err != nil {
		for _, o := range pods {
			err = errors.Join(err, o.Ingest.Close(), o.Peer.Close(), o.Metrics.Close())
		}
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	group, ctx := errgroup.WithContext(ctx)
	for _, o := range pods {
		group.Go(func() error { return pod.Run(ctx, o) })
	}
	group.Go(func() error {
		defer stop()
		return use(ctx, clients)
	})
	return group.Wait()
}

// prepare returns the pods that it has opened ports for, also with an error.
func prepare(ctx context.Context, dir string, field podapi.Field) (pods []pod.Options, clients []*podapi.Client, err error) {
	m := Mounts{Field: field, Token: rand.Text()}
	m.Field.Peers = map[string]string{}
	if m.Authority, err = new(pki.Authority).Renewed(time.Now()); err != nil {
		return nil, nil, err
	}
	for _, name := range podapi.PodNames(&field.Spec) {
		o := pod.Options{
			Sensor: name, ConfigDir: dir, DataDir: filepath.Join(dir, "data", name),
			Volatile: true, Log: slog.New(slog.DiscardHandler),
		}
		if err := os.MkdirAll(o.DataDir, 0o700); err != nil {
			return pods, nil, err
		}
		if err := Listen(ctx, &o); err != nil {
			return pods, nil, err
		}
		m.Field.Peers[name] = o.Peer.Addr().String()
		pods, clients = append(pods, o), append(clients, &podapi.Client{URL: "http://" + o.Ingest.Addr().String(), Token: m.Token})
	}
	return pods, clients, m.Write(dir)
}
