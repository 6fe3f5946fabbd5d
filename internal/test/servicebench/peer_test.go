package servicebench

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/proto"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

var serverProfiles = flag.String("server-profiles", "", "write the servers' CPU and heap profiles to this folder")

const (
	listName = "feed"
	// Each scroll step brings a new row into view four times in five.
	rowPixels, stepPixels = 50, 40
	contentBytes          = 32
	// sharedConns is how many connections multiplexed streams share.
	sharedConns = 4
)

// A peer is a server in another process.
type peer struct {
	tb      testing.TB
	addr    string
	input   io.Writer
	answers *json.Decoder
	stop    func()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func ownProgram() string { return must(os.Executable()) }

func spawn(tb testing.TB, name, program string, o order) *peer {
	if *serverProfiles != "" {
		o.Profile = filepath.Join(*serverProfiles, strings.ReplaceAll(tb.Name(), "/", "-")+"."+name)
	}
	cmd := exec.Command(program)
	cmd.Env, cmd.Stderr = append(os.Environ(), childVariable+"="+string(must(json.Marshal(o)))), os.Stderr
	input := must(cmd.StdinPipe())
	p := &peer{tb: tb, input: input, answers: json.NewDecoder(must(cmd.StdoutPipe()))}
	if err := cmd.Start(); err != nil {
		tb.Fatal(err)
	}
	p.stop = sync.OnceFunc(func() {
		input.Close()
		if err := cmd.Wait(); err != nil {
			tb.Errorf("%s: %v", name, err)
		}
	})
	tb.Cleanup(p.stop)
	p.addr = p.ask("").Addr
	return p
}

func (p *peer) ask(line string) (r reading) {
	fmt.Fprintln(p.input, line)
	if err := p.answers.Decode(&r); err != nil {
		p.tb.Fatalf("the server's process has gone: %v", err)
	}
	return r
}

// startService returns recyclerd with a shared list of a million rows.
func startService(tb testing.TB, name, program string) *peer {
	service := spawn(tb, name, program, order{DataDir: tb.TempDir()})
	conns := service.dial(1)
	defer conns.close()
	publish(tb.Context(), conns[0])
	return service
}

// startPair returns recyclerd, and an echo of the frame sizes that it gives.
func startPair(tb testing.TB) (service, echo *peer) {
	service = startService(tb, "recyclerd", ownProgram())
	conns := service.dial(1)
	defer conns.close()
	s := must(openStream(tb.Context(), conns[0]))
	sizes := []int{s.size}
	for i := range 120 {
		if err := s.scroll(); err != nil {
			tb.Fatal(err)
		}
		if i >= 20 { // By then no more slots are created.
			sizes = append(sizes, s.size)
		}
	}
	return service, spawn(tb, "echo", ownProgram(), order{EchoSizes: sizes})
}

// publish stores the rows one by one: a run would be an easier case.
func publish(ctx context.Context, conn *grpc.ClientConn) {
	load := must(pb.NewListServiceClient(conn).Load(ctx))
	part := &pb.LoadRequest{Start: &pb.LoadStart{Name: listName, Mode: pb.LoadMode_LOAD_MODE_REPLACE}}
	for i := range 1_000_000 {
		part.Items = append(part.Items, &pb.Item{Size: int32(rowPixels - 10 + i%21), Content: fmt.Appendf(nil, "%*d", contentBytes, i)})
		if len(part.Items) == 10_000 {
			_ = load.Send(part) // Its error comes with the answer.
			part = &pb.LoadRequest{}
		}
	}
	part.Commit = true
	_ = load.Send(part)
	must(load.CloseAndRecv())
}

type connections []*grpc.ClientConn

func (p *peer) dial(n int) (conns connections) {
	for range n {
		conns = append(conns, must(grpc.NewClient("passthrough:///"+p.addr,
			grpc.WithTransportCredentials(insecure.NewCredentials()),
			grpc.WithStaticStreamWindowSize(256<<10), grpc.WithStaticConnWindowSize(4<<20))))
	}
	return conns
}

func (conns connections) close() {
	for _, conn := range conns {
		conn.Close()
	}
}

// openAll makes n of something, spread over the connections.
func openAll[T any](tb testing.TB, conns connections, n int, open func(*grpc.ClientConn) (T, error)) []T {
	all := make([]T, n)
	var group errgroup.Group
	group.SetLimit(64)
	for i := range all {
		group.Go(func() (err error) {
			all[i], err = open(conns[i%len(conns)])
			return err
		})
	}
	if err := group.Wait(); err != nil {
		tb.Fatal(err)
	}
	return all
}

func viewport() *pb.Open {
	return &pb.Open{Size: &pb.Size{Width: 400, Height: 600}, Source: &pb.Source{Kind: &pb.Source_Shared{Shared: listName}}}
}

var (
	openRequest   = must(proto.Marshal(&pb.SessionRequest{Event: &pb.SessionRequest_Open{Open: viewport()}}))
	scrollRequest = must(proto.Marshal(&pb.SessionRequest{Seq: 1000, Event: &pb.SessionRequest_ScrollBy{ScrollBy: &pb.ScrollBy{Delta: stepPixels}}}))
)

// A rawStream sends the same bytes to either server and decodes nothing, so that
// its own cost is the same for both.
type rawStream struct {
	grpc.ClientStream
	// size is that of the last answer, and bytes that of all.
	size, bytes int
}

func openStream(ctx context.Context, conn *grpc.ClientConn) (*rawStream, error) {
	stream, err := conn.NewStream(ctx, &pb.LayoutService_ServiceDesc.Streams[0], pb.LayoutService_Session_FullMethodName, grpc.ForceCodecV2(rawCodec{}))
	if err != nil {
		return nil, err
	}
	s := &rawStream{ClientStream: stream}
	if err := s.exchange(&openRequest); err != nil {
		return nil, err
	}
	if s.size < 10*contentBytes {
		return nil, fmt.Errorf("the first frame has only %d bytes: was the Open refused?", s.size)
	}
	return s, nil
}

func (s *rawStream) scroll() error { return s.exchange(&scrollRequest) }

func (s *rawStream) exchange(request *[]byte) error {
	_ = s.SendMsg(request) // Its error comes with the answer.
	return s.RecvMsg(s)
}

type rawCodec struct{}

func (rawCodec) Name() string { return "proto" }

func (rawCodec) Marshal(v any) (mem.BufferSlice, error) {
	return mem.BufferSlice{mem.SliceBuffer(*v.(*[]byte))}, nil
}

func (rawCodec) Unmarshal(data mem.BufferSlice, v any) error {
	s := v.(*rawStream)
	s.size = data.Len()
	s.bytes += s.size
	return nil
}
