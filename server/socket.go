package server

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"maps"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

// A socket is the connection under a WebSocket.
type socket struct {
	net.Conn
	heard atomic.Bool
}

// Read hides io.EOF, which the WebSocket library would take for the end of a
// message that has only partly arrived.
func (s *socket) Read(p []byte) (int, error) {
	n, err := s.Conn.Read(p)
	if n > 0 {
		s.heard.Store(true)
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// cut closes the connection at once, without TLS's goodbye, which can block.
func (s *socket) cut() {
	conn := s.Conn
	if secure, ok := conn.(*tls.Conn); ok {
		conn = secure.NetConn()
	}
	conn.Close()
}

// keepAlive pings a quiet client, and cuts off one that stays silent for two
// periods running.
func (s *socket) keepAlive(ping func(context.Context) error) (stop func()) {
	var (
		mu              sync.Mutex
		timer           *time.Timer
		pinged, stopped bool
	)
	check := func() {
		mu.Lock()
		silent, wasSilent := !s.heard.Swap(false), pinged
		pinged = silent
		if !stopped {
			timer.Reset(pingAfter)
		}
		mu.Unlock()
		if silent && wasSilent {
			s.cut()
		} else if silent {
			ctx, cancel := context.WithTimeout(context.Background(), pingAfter)
			defer cancel()
			_ = ping(ctx) // Any byte will do for an answer.
		}
	}
	mu.Lock()
	defer mu.Unlock()
	timer = time.AfterFunc(pingAfter, check)
	return func() {
		mu.Lock()
		defer mu.Unlock()
		stopped = true
		timer.Stop()
	}
}

// A hijacker puts a socket under the WebSocket library.
type hijacker struct {
	http.ResponseWriter
	socket *socket
}

func (h *hijacker) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, buffers, err := http.NewResponseController(h.ResponseWriter).Hijack()
	h.socket = &socket{Conn: conn}
	return h.socket, buffers, err
}

// sockets is the open WebSockets, which an http.Server forgets once they are
// hijacked. The zero value is ready.
type sockets struct {
	mu   sync.Mutex
	open map[*socket]chan struct{}
}

func (s *sockets) add(one *socket) (remove func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.open == nil {
		s.open = map[*socket]chan struct{}{}
	}
	gone := make(chan struct{})
	s.open[one] = gone
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.open, one)
		close(gone)
	}
}

// wait returns when those open now are closed, cutting them off once ctx is done.
func (s *sockets) wait(ctx context.Context) {
	s.mu.Lock()
	open := maps.Clone(s.open)
	s.mu.Unlock()
	for one, gone := range open {
		select {
		case <-gone:
		case <-ctx.Done():
			one.cut()
		}
	}
}
