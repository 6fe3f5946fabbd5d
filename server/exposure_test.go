package server

import (
	"net/http"
	"strings"
	"testing"
)

// This stops short of binding, so that no test listens beyond loopback.
func TestListeningBeyondLoopbackNeedsProtection(t *testing.T) {
	secure, tokens := TLS{CertFile: "c", KeyFile: "k"}, JWT{KeyFile: "j"}
	for _, c := range []struct {
		addr   string
		config Config
		want   string
	}{
		{"127.0.0.1:0", Config{}, ""},
		{"[::1]:0", Config{}, ""},
		{"", Config{}, ""},
		{":0", Config{}, "set TLS (--tls-cert and --tls-key) and authentication (--jwt-key, --jwks-url or --tls-client-ca), or pass --insecure"},
		{"0.0.0.0:0", Config{TLS: secure}, "set authentication"},
		{"[::]:0", Config{JWT: tokens}, "set TLS (--tls-cert and --tls-key), or"},
		{":0", Config{TLS: secure, JWT: tokens}, ""},
		{":0", Config{TLS: TLS{CertFile: "c", KeyFile: "k", ClientCAFile: "ca"}}, ""},
		{":0", Config{TLS: secure, JWT: tokens, Debug: http.NotFoundHandler()}, "--pprof"},
		{":0", Config{Insecure: true, Debug: http.NotFoundHandler()}, ""},
	} {
		_, err := resolve(&c.config, metricsFlag, c.addr)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q with %+v: got %v, want %q", c.addr, c.config, err, c.want)
		}
	}
}
