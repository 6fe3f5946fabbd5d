package store

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/recyclerd/recyclerd/internal/store/jet"
	"github.com/recyclerd/recyclerd/internal/store/journal"
)

const signalPrefix = "recyclerd.signal."

// A signal is a hint about a list to the other nodes. Losing one costs only time.
type signal struct {
	Node string `json:"node"`
	// Claim asks other writers to hold back for so long; zero says to go on.
	Claim *time.Duration `json:"claim,omitempty"`
	// Watching asks for the demand, for a watcher that has just begun.
	Watching bool `json:"watching,omitempty"`
}

func (r *replica) signal(sig signal) {
	sig.Node = r.store.node
	r.broadcast(signalPrefix, sig)
}

func (r *replica) broadcast(prefix string, message any) {
	if data, err := json.Marshal(message); err == nil {
		r.store.conn.Broadcast(prefix+journal.Key(r.name), data)
	}
}

func (s *Store) hearSignal(subject string, data []byte) {
	r := s.replicas.find(journal.Name(strings.TrimPrefix(subject, signalPrefix)))
	var sig signal
	if r == nil || json.Unmarshal(data, &sig) != nil {
		return
	}
	if sig.Watching {
		r.repeatDemand()
	}
	if sig.Claim != nil && sig.Node != s.node {
		r.hearClaim(*sig.Claim)
	}
}

// A claim is another node's request for a turn. Without it a slow write, such as
// a large load, would always lose to a stream of quick ones.
type claim struct {
	until time.Time
	ended chan struct{}
}

const maxClaim = 20 * time.Second

func (r *replica) hearClaim(d time.Duration) {
	var next *claim
	if d > 0 {
		next = &claim{until: time.Now().Add(min(d, maxClaim)), ended: make(chan struct{})}
	}
	if old := r.claim.Swap(next); old != nil {
		close(old.ended)
	}
}

// lockInTurn takes the lock once no other node has a claim, or maxClaim has passed.
func (r *replica) lockInTurn(ctx context.Context) error {
	for deadline := time.Now().Add(maxClaim); ; {
		if err := r.lock(ctx); err != nil {
			return err
		}
		c, now := r.claim.Load(), time.Now()
		if c == nil || now.After(c.until) || now.After(deadline) {
			return nil
		}
		r.unlock()
		select {
		case <-c.ended:
		case <-time.After(c.until.Sub(now)):
		case <-ctx.Done():
		}
	}
}

// A rivalry is one write's contest with other nodes.
type rivalry struct {
	replica *replica
	losses  int
}

// lossesBeforeClaim lets an occasional collision pass without a signal.
const lossesBeforeClaim = 2

// lost prepares for another attempt after one that took some time.
func (v *rivalry) lost(ctx context.Context, err error, took time.Duration) error {
	if v.losses++; v.losses >= lossesBeforeClaim {
		v.replica.signal(signal{Claim: new(2*took + 50*time.Millisecond)})
	}
	if errors.Is(err, jet.ErrBusy) {
		return jet.Pause(ctx, time.Duration(v.losses)*time.Millisecond)
	}
	return nil
}

func (v *rivalry) end() {
	if v.losses >= lossesBeforeClaim {
		v.replica.signal(signal{Claim: new(time.Duration(0))})
	}
}
