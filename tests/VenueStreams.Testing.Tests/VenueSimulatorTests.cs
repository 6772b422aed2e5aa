using System.Net.WebSockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace VenueStreams.Testing.Tests;

public sealed class VenueSimulatorTests
{
    public static TheoryData<string> Venues => ["signalplus", "dlt", "derivadex", "jojo"];

    [Theory]
    [MemberData(nameof(Venues))]
    public async Task A_seed_repeats_its_trading_and_every_key_is_unique(string name)
    {
        await using var first = await StartAsync(name);
        await using var second = await StartAsync(name);
        first.Trade(3000);
        second.Trade(3000);

        first.Ledger.FillCount.Should().BeGreaterThan(1000);
        first.Ledger.Fills.Select(fill => fill with { Time = default }).Should().Equal(second.Ledger.Fills.Select(fill => fill with { Time = default }));
        first.Ledger.Fills.Select(fill => fill.Key).Concat(first.Ledger.Movements.Select(movement => movement.Key)).Should().OnlyHaveUniqueItems();
    }

    [Theory]
    [MemberData(nameof(Venues))]
    public async Task Commands_change_the_ledger_and_bad_ones_change_nothing(string name)
    {
        await using var venue = await StartAsync(name);
        var id = venue.PlaceOrder(venue.Symbols[1], buy: false, quantity: 2m);

        venue.Fill(id, 0.5m).Should().Match<LedgerFill>(fill => fill.OrderId == id && !fill.IsBuy && fill.Quantity == 0.5m);
        Assert.Throws<ArgumentOutOfRangeException>(() => venue.Fill(id, 2m));
        Assert.Throws<ArgumentOutOfRangeException>(() => venue.PlaceOrder(quantity: 0m));
        Assert.Throws<ArgumentException>(() => venue.PlaceOrder("NOPE"));
        venue.Ledger.OpenOrders.Should().Equal(new LedgerOrder(venue.Accounts[0], id, venue.Symbols[1], 2m, 0.5m, 1.5m));
        venue.CancelOrder(id);
        Assert.Throws<ArgumentException>(() => venue.CancelOrder(id));
        venue.Fill();
        (venue.Venue, venue.Ledger.FillCount, venue.Ledger.OpenOrders.Count).Should().Be((name, 2, 0));
    }

    [Fact]
    public async Task Trading_on_a_timer_runs_until_disposal_which_also_ends_waits()
    {
        var venue = await DltSimulator.StartAsync();
        var waiting = venue.WaitForSubscriberAsync();
        venue.StartTrading(TimeSpan.FromMilliseconds(1));
        await Wire.UntilAsync(() => venue.Ledger.FillCount > 3);

        await Task.WhenAll(venue.DisposeAsync().AsTask(), venue.DisposeAsync().AsTask());
        await Assert.ThrowsAsync<ObjectDisposedException>(() => waiting);
        Assert.Throws<ObjectDisposedException>(() => venue.Trade());
    }

    [Fact]
    public async Task Raw_text_travels_in_fragments_over_tls_and_a_close_is_answered()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=127.0.0.1", key, HashAlgorithmName.SHA256).CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        using var served = X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pkcs12), null);
        await using var venue = await DerivaDexSimulator.StartAsync(new() { Certificate = served });
        using var client = await RawSocket.ConnectAsync(venue.SocketUrl, options => options.RemoteCertificateValidationCallback = (_, offered, _, _) => served.Equals(offered));
        venue.SendRaw("a€b", splitAt: 2);

        (venue.SocketUrl.Scheme, venue.RestUrl.Scheme).Should().Be(("wss", "https"));
        var part = await client.Socket.ReceiveAsync(new byte[16], client.Deadline);
        (part.Count, part.EndOfMessage).Should().Be((2, false));
        await client.Socket.CloseAsync(WebSocketCloseStatus.NormalClosure, null, client.Deadline);
        client.Socket.CloseStatus.Should().Be(WebSocketCloseStatus.NormalClosure);
    }

    [Fact]
    public async Task A_client_that_falls_far_behind_is_dropped()
    {
        await using var venue = await DerivaDexSimulator.StartAsync(new() { MaximumQueuedBytes = 100_000 });
        using var client = await RawSocket.ConnectAsync(venue.SocketUrl);
        var frame = new string('x', 100_000);
        for (var sent = 0; sent < 2000 && venue.OpenConnections > 0; sent++)
        {
            venue.SendRaw(frame);
        }

        venue.OpenConnections.Should().Be(0);
    }

    [Fact]
    public async Task A_bad_option_or_a_taken_port_fails_the_start()
    {
        await using var venue = await DltSimulator.StartAsync();

        await Assert.ThrowsAsync<IOException>(() => DltSimulator.StartAsync(new() { Port = venue.RestUrl.Port }));
        await Assert.ThrowsAsync<ArgumentOutOfRangeException>("HistoryPageSize", () => DltSimulator.StartAsync(new() { HistoryPageSize = 1 }));
    }

    private static async Task<VenueSimulator> StartAsync(string name) => name switch
    {
        "signalplus" => await SignalPlusSimulator.StartAsync(),
        "dlt" => await DltSimulator.StartAsync(),
        "derivadex" => await DerivaDexSimulator.StartAsync(),
        _ => await JojoSimulator.StartAsync(),
    };
}
