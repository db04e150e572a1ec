package mqtt

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"

	paho "github.com/eclipse/paho.mqtt.golang"
)

var defaultPorts = map[string]string{"mqtt": "1883", "mqtts": "8883", "ws": "80", "wss": "443"}

func dial(ctx context.Context, broker *url.URL, config *tls.Config) (conn net.Conn, err error) {
	ctx, cancel := context.WithTimeout(ctx, answerTimeout)
	defer cancel()
	address := net.JoinHostPort(broker.Hostname(), cmp.Or(broker.Port(), defaultPorts[broker.Scheme]))
	switch broker.Scheme {
	case "mqtt":
		conn, err = new(net.Dialer).DialContext(ctx, "tcp", address)
	case "mqtts":
		conn, err = (&tls.Dialer{Config: withRoots(config)}).DialContext(ctx, "tcp", address)
	case "wss":
		conn, err = dialWebSocket(ctx, broker, withRoots(config))
	default:
		conn, err = dialWebSocket(ctx, broker, config)
	}
	if errors.As(err, new(x509.UnknownAuthorityError)) {
		return nil, fmt.Errorf("%w; put the broker's CA in the Secret as ca.crt", err)
	}
	return conn, err
}

// dialWebSocket returns when ctx ends, although Paho's dialler takes no context.
func dialWebSocket(ctx context.Context, broker *url.URL, config *tls.Config) (net.Conn, error) {
	type outcome struct {
		conn net.Conn
		err  error
	}
	dialled := make(chan outcome)
	go func() {
		conn, err := paho.NewWebsocket(broker.String(), config, answerTimeout, nil, nil)
		select {
		case dialled <- outcome{conn, err}:
		case <-ctx.Done():
			if err == nil {
				_ = conn.Close() // Nobody is left to tell.
			}
		}
	}()
	select {
	case o := <-dialled:
		return o.conn, o.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
