package mqtt

import (
	"crypto/tls"
	"crypto/x509"
	"testing"

	"golang.org/x/crypto/x509roots/fallback/bundle"

	"github.com/soilfield/soilfield/internal/must"
)

func TestBundledRootsAreTrusted(t *testing.T) {
	pool := bundledRoots()
	for root := range bundle.Roots() {
		certificate := must.Value(x509.ParseCertificate(root.Certificate))
		if _, err := certificate.Verify(x509.VerifyOptions{Roots: pool, CurrentTime: certificate.NotBefore}); err != nil && root.Constraint == nil {
			t.Errorf("%s: %v", certificate.Subject, err)
		}
	}
}

func TestPublicRootsServeOnlyASecretThatNamesNone(t *testing.T) {
	own := x509.NewCertPool()
	if withRoots(&tls.Config{RootCAs: own}).RootCAs != own {
		t.Error("the Secret's authorities were replaced")
	}
	if public := withRoots(&tls.Config{}).RootCAs; public == nil || public.Equal(own) {
		t.Error("no authority is trusted")
	}
}
