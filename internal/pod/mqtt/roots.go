package mqtt

import (
	"crypto/tls"
	"crypto/x509"
	"sync"

	"golang.org/x/crypto/x509roots/fallback/bundle"
)

// withRoots returns config, with the public authorities to trust if the broker's Secret names none.
func withRoots(config *tls.Config) *tls.Config {
	if config.RootCAs == nil {
		config = config.Clone()
		config.RootCAs = publicRoots()
	}
	return config
}

// publicRoots returns the system's authorities, or Mozilla's where there are none, as in the image.
// They take half a megabyte, so only a pod that needs them reads them.
var publicRoots = sync.OnceValue(func() *x509.CertPool {
	if system, err := x509.SystemCertPool(); err == nil && !system.Equal(x509.NewCertPool()) {
		return system
	}
	return bundledRoots()
})

func bundledRoots() *x509.CertPool {
	pool := x509.NewCertPool()
	for root := range bundle.Roots() {
		if certificate, err := x509.ParseCertificate(root.Certificate); err == nil {
			pool.AddCertWithConstraint(certificate, root.Constraint)
		}
	}
	return pool
}
