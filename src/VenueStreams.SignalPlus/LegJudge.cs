using VenueStreams.Adapters;

namespace VenueStreams.SignalPlus;

/// <summary>
/// Turns a leg's shortfall into a gap. A gap states a quantity only when it is safe to book: the leg's fills and the
/// quantities of its open gaps then add up to what it has traded since we began.
/// </summary>
internal sealed class LegJudge(FeedContext context)
{
    private const string OrderTotalsMark = "orderTotals";

    /// <summary>Some leg has shown that this venue's running totals count an order. They then say nothing of a fill's place in its leg.</summary>
    public bool TotalsCountOrders { get; private set; } = context.Marks.Find(OrderTotalsMark) is not null;

    /// <summary>When the present socket opened, by the venue's clock. No fill from before can still arrive.</summary>
    public DateTimeOffset ConnectedAt { get; set; }

    /// <summary>The promise begins when the session is first live, so whatever the first catch-up finds is from before.</summary>
    private bool IsInFirstCatchUp => context.CanCatchUp && context.IsFirstCatchUp;

    public void LearnFrom(LegAudit leg)
    {
        if (leg.CountsOrders && !TotalsCountOrders)
        {
            TotalsCountOrders = true;
            context.Marks.Set(OrderTotalsMark, 1);
        }
    }

    /// <summary>Returns true when it has announced a loss.</summary>
    public bool Judge(AuditedPortfolio portfolio, LegAudit leg)
    {
        var hasAnnounced = false;
        leg.Review(context.ReceivedAt);

        // A first reply that lagged may have shown only a part of what had filled.
        var isAllOld = leg.Shortfall > 0 && context.CanCatchUp && leg.ChangedAt <= context.StartOf(portfolio.Account);
        if (isAllOld && leg.HasBaseline && (portfolio.HadOutage || context.IsInterrupted))
        {
            // Or the Date headers that gave our start run ahead, and it traded in the outage. That is a gap with no quantity.
            isAllOld = false;
            leg.HasBaseline = false;
        }

        if (leg.HasLegTotal && (isAllOld || (!leg.HasBaseline && (leg.Shortfall == 0 || IsInFirstCatchUp))))
        {
            // Old fills are not replayed.
            portfolio.NoteFilledBeforeStart(leg, leg.WriteOff(all: true).Quantity);
            leg.HasBaseline = true;
        }

        while (leg.Shortfall > 0 && (leg.ChangedAt < ConnectedAt || context.IsSettled(leg.NoticedAt)))
        {
            var nothingMoreCanCome = leg.ChangedAt < ConnectedAt || (!context.CanCatchUp && portfolio.TimesFinished > 0);
            var writeOff = leg.WriteOff(all: nothingMoreCanCome || !leg.HasBaseline);
            writeOff.MayComeOn = nothingMoreCanCome ? null : ConnectedAt;
            context.Emit(ToGap(portfolio, leg, writeOff));
            hasAnnounced = true;
            if (!leg.HasBaseline)
            {
                portfolio.NoteFilledBeforeStart(leg, quantity: null);
            }

            leg.HasBaseline |= leg.HasLegTotal;
            portfolio.Save(leg, writeOff.Quantity);
            leg.Review(context.ReceivedAt);
        }

        portfolio.Save(leg);
        return hasAnnounced;
    }

    /// <summary>A fill has come that a gap had stated as lost, so that gap makes way for one with what is left.</summary>
    public void OnLateFill(AuditedPortfolio portfolio, LegAudit leg, WriteOff writeOff)
    {
        if (writeOff.Gap is { } outdated)
        {
            context.ReplaceGap(outdated.Key!, writeOff.Quantity > 0 ? ToGap(portfolio, leg, writeOff) : null);
        }
    }

    private Gap ToGap(AuditedPortfolio portfolio, LegAudit leg, WriteOff writeOff)
    {
        var subject = portfolio.IsLoneOrder
            ? $"Order {context.Sanitize(leg.LegId)}"
            : $"Leg {context.Sanitize(leg.LegId)} of portfolio {context.Sanitize(portfolio.PortfolioId)}";
        var quantity = FormattableString.Invariant($"{writeOff.Quantity:0.############################}");

        // A total with no time of its own was stamped by our clock, which may have been put right since.
        var changedBy = leg.ChangedAt ?? context.VenueNow;
        var total = leg.IsShortfallExact ? leg.Total - portfolio.FilledBeforeStart(leg) : null;
        var gap = new Gap
        {
            Account = portfolio.Account,
            Key = FormattableString.Invariant(
                $"signalplus:{portfolio.Account}:gap:{leg.LegId}:{writeOff.UpTo:G29}:{writeOff.Quantity:G29}"),
            Kind = total is not null ? GapKind.Quantity : GapKind.Unavailable,
            Scope = GapScope.Fills,
            Reason = leg.IsShortfallExact
                ? $"{subject} traded {quantity} more than the fills seen. The totals are right, but SignalPlus cannot list single fills."
                : $"{subject} has traded more than the fills seen. Part of that may be from before we began, or in another unit.",
            From = portfolio.SubmittedAt ?? context.StartOf(portfolio.Account),
            To = new[] { changedBy, writeOff.AsOf < context.VenueNow ? writeOff.AsOf : context.VenueNow, leg.LastFilledAt }.Max(),
            Symbol = leg.Symbol,
            PortfolioId = portfolio.IsLoneOrder ? null : portfolio.PortfolioId,
            LegId = portfolio.IsLoneOrder ? null : leg.LegId,
            Quantity = leg.IsShortfallExact ? writeOff.Quantity : null,
            Side = leg.IsShortfallExact ? leg.Side : null,
            Total = total,
        };
        writeOff.Gap = leg.IsShortfallExact ? gap : null;
        return gap;
    }
}
