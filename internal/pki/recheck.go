package pki

import (
	"crypto/x509"
	"net/http"
)

// Recheck holds each request to the authorities that are trusted now, and to the time. A handshake checks a
// client's certificate only once, and the operator keeps its connection for as long as it is allowed to.
// A request that fails gets no reply: its connection ends, and a new one is refused unless the client has a better certificate.
func Recheck(trusted func() *x509.CertPool, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		chain := r.TLS.PeerCertificates
		options := x509.VerifyOptions{Roots: trusted(), Intermediates: x509.NewCertPool(), KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}
		for _, intermediate := range chain[1:] {
			options.Intermediates.AddCert(intermediate)
		}
		if _, err := chain[0].Verify(options); err != nil {
			panic(http.ErrAbortHandler)
		}
		next.ServeHTTP(w, r)
	})
}
