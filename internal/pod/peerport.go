package pod

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"time"

	"github.com/soilfield/soilfield/internal/pki"
	"github.com/soilfield/soilfield/internal/pod/wire"
	"github.com/soilfield/soilfield/internal/podapi"
)

// callerTimeout is short, because address translation can make a caller's address a wrong one.
const callerTimeout = time.Second

// credentials are the field's certificate and the authorities that it trusts.
type credentials struct {
	certificate tls.Certificate
	authorities *x509.CertPool
	// replaced is closed once others are in use.
	replaced chan struct{}
}

// tlsConfig is made for each connection, so that a renewed certificate is used at once.
func (p *pod) tlsConfig() (config *tls.Config, identity string, err error) {
	c, f := p.credentials.Load(), p.field.Load()
	if c == nil || f == nil {
		return nil, "", errStarting
	}
	return &tls.Config{
		MinVersion:             tls.VersionTLS13,
		Certificates:           []tls.Certificate{c.certificate},
		RootCAs:                c.authorities,
		ClientCAs:              c.authorities,
		SessionTicketsDisabled: true,
	}, podapi.Identity(f.UID), nil
}

// acceptConfig admits this field's pods, and the operator for HTTP alone. One
// authority signs for all fields, so a valid chain is not enough.
func (p *pod) acceptConfig(*tls.ClientHelloInfo) (*tls.Config, error) {
	config, identity, err := p.tlsConfig()
	if err != nil {
		return nil, err
	}
	config.ClientAuth = tls.RequireAndVerifyClientCert
	config.NextProtos = []string{wire.Protocol, "http/1.1"}
	config.VerifyConnection = func(state tls.ConnectionState) error {
		names := state.PeerCertificates[0].DNSNames
		if slices.Contains(names, identity) || slices.Contains(names, podapi.OperatorIdentity) && state.NegotiatedProtocol != wire.Protocol {
			return nil
		}
		return errors.New("the certificate is not of this field")
	}
	return config, nil
}

// dialPeer tries the host from which the peer last called before it looks up the
// peer's name. A pod's address changes with every restart, and the cluster's DNS
// may go on giving the old one for half a minute.
func (p *pod) dialPeer(ctx context.Context, sensor string) (net.Conn, error) {
	config, identity, err := p.tlsConfig()
	if err != nil {
		return nil, err
	}
	address, ok := p.field.Load().Peers[sensor]
	if !ok {
		return nil, fmt.Errorf("the field gives no address for %s", sensor)
	}
	config.ServerName, config.NextProtos = identity, []string{wire.Protocol}
	// Heartbeats show sooner than keep-alives that a peer has gone.
	dialer := tls.Dialer{NetDialer: &net.Dialer{KeepAlive: -time.Second}, Config: config}
	if host, heard := p.callers.Load(sensor); heard {
		_, port, _ := net.SplitHostPort(address)
		brief, cancel := context.WithTimeout(ctx, callerTimeout)
		defer cancel()
		if conn, err := dialer.DialContext(brief, "tcp", net.JoinHostPort(host.(string), port)); err == nil {
			return conn, nil
		}
		p.callers.CompareAndDelete(sensor, host)
	}
	return dialer.DialContext(ctx, "tcp", address)
}

// peerServer serves peers' streams, until ctx ends, and the operator's requests.
func (p *pod) peerServer(ctx context.Context) (*http.Server, net.Listener) {
	mux := http.NewServeMux()
	report := podapi.Conditional(p.withEngine(p.serveReport))
	mux.Handle("GET "+podapi.ReportPath, report)
	mux.Handle("POST "+podapi.SealPath, report)
	mux.HandleFunc("PUT "+podapi.WeatherPath, p.withEngine(takeWeather))
	server := p.newServer(pki.Recheck(func() *x509.CertPool { return p.credentials.Load().authorities }, mux))
	server.TLSNextProto = map[string]func(*http.Server, *tls.Conn, http.Handler){
		wire.Protocol: func(_ *http.Server, conn *tls.Conn, _ http.Handler) { p.serveStream(ctx, conn) },
	}
	return server, tls.NewListener(p.Peer, &tls.Config{MinVersion: tls.VersionTLS13, GetConfigForClient: p.acceptConfig})
}

// serveStream ends a stream when the credentials change. The peer then dials again,
// so none stays in on the word of an authority that is no longer trusted.
func (p *pod) serveStream(ctx context.Context, conn net.Conn) {
	ctx, end := context.WithCancel(ctx)
	defer end()
	replaced := p.credentials.Load().replaced
	go func() {
		select {
		case <-replaced:
			end()
		case <-ctx.Done():
		}
	}()
	wire.Serve(ctx, conn, p.answerPeer(conn))
}

func (p *pod) answerPeer(conn net.Conn) wire.Handler {
	host, _, _ := net.SplitHostPort(conn.RemoteAddr().String())
	return func(req *wire.Request) (*wire.Response, error) {
		e := p.engine.Load()
		if e == nil {
			return nil, p.whyStarting()
		}
		if req.Hello != nil && slices.Contains(e.names, req.From) {
			p.callers.Store(req.From, host)
		}
		return e.endpoint.Handle(req)
	}
}
