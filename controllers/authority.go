package controllers

import (
	"context"
	"crypto/tls"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/soilfield/soilfield/internal/pki"
	"github.com/soilfield/soilfield/internal/podapi"
)

const (
	authoritySecret = "soilfield-ca"
	authorityCert   = "ca.crt"
	authorityKey    = "ca.key"
	// Shards share the Secret, and see each other's renewals within this time.
	authorityReload = 10 * time.Minute
)

// authorityStore keeps the certificate authority in a Secret, and the operator's own certificate in memory.
type authorityStore struct {
	reader    client.Reader
	writer    client.Writer
	namespace string

	mu        sync.Mutex
	authority *pki.Authority
	loaded    time.Time
	own       pki.Pair
	tls       atomic.Pointer[tls.Config]
}

// current returns the authority, which is a new value after each reload.
func (s *authorityStore) current(ctx context.Context, now time.Time) (*pki.Authority, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if now.Sub(s.loaded) < authorityReload {
		return s.authority, nil
	}
	authority, err := s.load(ctx, now)
	if err != nil {
		return nil, fmt.Errorf("the certificate authority in Secret %s/%s: %w", s.namespace, authoritySecret, err)
	}
	if s.own, err = authority.Ensure(s.own, podapi.OperatorIdentity, now); err != nil {
		return nil, err
	}
	own, err := tls.X509KeyPair(s.own.Cert, s.own.Key)
	if err != nil {
		return nil, err
	}
	// Each new configuration costs a handshake with every pod.
	if old := s.tls.Load(); old == nil || !old.RootCAs.Equal(authority.Pool()) || !old.Certificates[0].Leaf.Equal(own.Leaf) {
		s.tls.Store(&tls.Config{
			MinVersion: tls.VersionTLS13, RootCAs: authority.Pool(), Certificates: []tls.Certificate{own},
			// The default adds a post-quantum key to each handshake, and a kilobyte to each connection's buffers. A report holds no lasting secret.
			CurvePreferences: []tls.CurveID{tls.CurveP256},
		})
	}
	s.authority, s.loaded = authority, now
	return authority, nil
}

// nextReload returns the time from which current reads the Secret again.
func (s *authorityStore) nextReload() time.Time {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.loaded.Add(authorityReload)
}

// load reads the authority, and makes or renews it if that is due. If another shard does so
// first, the write fails and the next attempt reads that shard's.
func (s *authorityStore) load(ctx context.Context, now time.Time) (*pki.Authority, error) {
	secret, stored := &corev1.Secret{}, &pki.Authority{}
	err := s.reader.Get(ctx, client.ObjectKey{Namespace: s.namespace, Name: authoritySecret}, secret)
	if err == nil {
		stored, err = pki.ParseAuthority(pki.Pair{Cert: secret.Data[authorityCert], Key: secret.Data[authorityKey]})
	}
	if client.IgnoreNotFound(err) != nil {
		return nil, err
	}
	renewed, err := stored.Renewed(now)
	if err != nil || renewed == stored {
		return renewed, err
	}
	pair, err := renewed.Encode()
	if err != nil {
		return nil, err
	}
	secret.Namespace, secret.Name = s.namespace, authoritySecret
	secret.Data = map[string][]byte{authorityCert: pair.Cert, authorityKey: pair.Key}
	if secret.UID == "" {
		if err = s.writer.Create(ctx, secret); err == nil {
			log.FromContext(ctx).Info("Made a new certificate authority, so every field gets a new certificate", "secret", client.ObjectKeyFromObject(secret))
		}
	} else if err = s.writer.Update(ctx, secret); err == nil {
		log.FromContext(ctx).Info("Renewed the certificate authority", "secret", client.ObjectKeyFromObject(secret))
	}
	return renewed, err
}
