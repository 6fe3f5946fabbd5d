package server

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/coder/websocket"

	"github.com/recyclerd/recyclerd/internal/node/access"
	"github.com/recyclerd/recyclerd/internal/node/metrics"
	"github.com/recyclerd/recyclerd/internal/node/quota"
	"github.com/recyclerd/recyclerd/internal/protocol/wire"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

const (
	sessionPath = "/v1/session"
	subprotocol = "recyclerd.v1"
	// bearerProtocol, with a token after it, is offered as a second subprotocol:
	// the only header that a browser lets a page set.
	bearerProtocol = "bearer."
	// refusalCodes plus a Reason is the close code of a stream that was refused.
	refusalCodes   = 4000
	maxCloseReason = 123
)

// errBroken stands for whatever broke a WebSocket. The library's own errors can
// wrap io.EOF, which to a session is a clean half-close.
var errBroken = errors.New("the WebSocket is broken")

// serveWebSocket upgrades even a caller that it will refuse, because a page
// cannot see an HTTP status.
func (s *Server) serveWebSocket(w http.ResponseWriter, r *http.Request) {
	hijacker := &hijacker{ResponseWriter: w}
	conn, err := websocket.Accept(hijacker, r, &websocket.AcceptOptions{
		Subprotocols:       []string{subprotocol},
		InsecureSkipVerify: true, // checkOrigin has run.
	})
	if err != nil {
		return // Accept has answered.
	}
	conn.SetReadLimit(-1) // Recv has its own, with a typed refusal.
	defer s.sockets.add(hijacker.socket)()
	defer hijacker.socket.keepAlive(conn.Ping)()

	ws := &webSession{conn: conn, socket: hijacker.socket}
	ws.in.ctx, ws.in.gate = r.Context(), s.gate
	caller, err := s.admit(httpCredentials(r), quota.Sessions)
	if err != nil {
		ws.close(s.refused(err))
		return
	}
	defer caller.account.Release(quota.Sessions)
	if !s.config.authenticates() {
		caller.grant = s.config.anonymousWebGrant()
	}
	ws.requestCounter = requestCounter{s, caller.account}
	s.metrics.Started(metrics.WebSocket)
	defer s.metrics.Ended(metrics.WebSocket)
	ws.close(s.hub.Serve(r.Context(), ws, &sessionCaller{caller, &ws.in, s.monitor}))
}

func httpCredentials(r *http.Request) clientCredentials {
	creds := clientCredentials{token: access.Bearer(r.Header.Get("Authorization")), tls: r.TLS, remote: r.RemoteAddr}
	for offered := range strings.SplitSeq(strings.Join(r.Header.Values("Sec-WebSocket-Protocol"), ","), ",") {
		if token, ok := strings.CutPrefix(strings.TrimSpace(offered), bearerProtocol); ok {
			creds.token = token
		}
	}
	return creds
}

// webSession is a session.Stream and a session.Interrupter. It gives the library
// no context to watch, which would cost allocations for every message.
type webSession struct {
	scrollReuser
	conn   *websocket.Conn
	socket *socket
	requestCounter
	in inbound

	interrupted atomic.Bool
	// hungUp is set once the client has closed properly.
	hungUp  atomic.Bool
	closing sync.Once
}

var messageBuffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func (ws *webSession) Recv() (*pb.SessionRequest, error) {
	ws.in.leaveHeavyWork()
	return ws.take(ws.read())
}

func (ws *webSession) read() (req *pb.SessionRequest, size int, err error) {
	limit := ws.server.config.Limits.MessageBytes
	kind, message, err := ws.conn.Reader(context.Background())
	if err != nil || ws.interrupted.Load() {
		return nil, 0, ws.endOfInput(err)
	}
	if kind != websocket.MessageBinary {
		return nil, 0, wire.Invalid("", "a WebSocket message must be a binary SessionRequest, not text")
	}
	buffer := messageBuffers.Get().(*bytes.Buffer)
	defer func() {
		buffer.Reset()
		if buffer.Cap() <= 2*heavyBytes {
			messageBuffers.Put(buffer)
		}
	}()
	if _, err := buffer.ReadFrom(io.LimitReader(message, int64(limit)+1)); err != nil {
		return nil, 0, errBroken
	}
	if buffer.Len() > limit {
		return nil, 0, wire.Refuse(pb.Reason_REASON_LIMIT_EXCEEDED, "request", "the message is over the limit of %d bytes (--max-message-bytes)", limit)
	}
	req, err = ws.in.decodeEvent(buffer.Bytes())
	return req, buffer.Len(), err
}

func (ws *webSession) endOfInput(err error) error {
	switch websocket.CloseStatus(err) {
	case websocket.StatusNormalClosure, websocket.StatusGoingAway, websocket.StatusNoStatusRcvd:
		if !ws.interrupted.Load() {
			ws.hungUp.Store(true)
			return io.EOF
		}
	}
	return errBroken
}

func (ws *webSession) Send(frame *pb.SessionResponse) error {
	if ws.interrupted.Load() {
		return errBroken
	}
	size, err := ws.write(frame)
	if err == nil {
		ws.server.metrics.Sent(size)
	} else if !ws.hungUp.Load() { // Unlike a half-close, a close takes no last frame.
		return errBroken
	}
	return nil
}

func (ws *webSession) write(frame *pb.SessionResponse) (int, error) {
	buffer, err := encode(frame)
	if err != nil {
		return 0, err
	}
	defer recycle(buffer)
	return len(*buffer), ws.conn.Write(context.Background(), websocket.MessageBinary, *buffer)
}

func (ws *webSession) Interrupt(err error) {
	ws.interrupted.Store(true)
	go ws.close(err)
}

// close tells the client how the session ended. It returns once the connection
// is closed, by this call or an earlier one.
func (ws *webSession) close(err error) {
	ws.in.leaveHeavyWork()
	ws.closing.Do(func() {
		// The library's own time-outs miss a client that stops within a frame.
		defer time.AfterFunc(linger, ws.socket.cut).Stop()
		switch {
		case err == nil:
			ws.conn.Close(websocket.StatusNormalClosure, "")
		case errors.Is(err, errBroken), errors.Is(err, context.Canceled):
			_ = ws.conn.CloseNow()
		default:
			refusal := wire.AsError(err).Refusal()
			_, _ = ws.write(&pb.SessionResponse{Refusals: []*pb.Refusal{refusal}}) // If it fails, so will Close.
			reason := refusal.GetMessage()
			reason = strings.ToValidUTF8(reason[:min(len(reason), maxCloseReason)], "")
			ws.conn.Close(refusalCodes+websocket.StatusCode(refusal.GetReason()), reason)
		}
	})
}
