using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Identity;
using Tdrc.Hosting;
using Tdrc.Scada.Storage;

namespace Tdrc.Scada.Access;

internal static class AccessSetup
{
    public const string SessionScheme = "Session";
    public const string SignInLimit = "sign-in";
    public const int SignInsPerMinute = 10;

    private const string EitherScheme = "SessionOrToken";

    public static void AddAccess(this IServiceCollection services, DataFolder data)
    {
        services.AddSingleton<Accounts>().AddSingleton<ApiTokens>().AddSingleton<SignInLinks>();
        services.AddDataProtection().SetApplicationName("tdrc").PersistKeysToFileSystem(CookieKeys.Folder(data));

        // The keys lie in a folder that only its owner can enter; the warning that they are not encrypted as well offers no remedy.
        services.AddLogging(logs => logs.AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.Error));
        services.AddScoped(provider => provider.GetRequiredService<Database>().Open());
        services.AddIdentityCore<IdentityUser>(ConfigureIdentity).AddRoles<IdentityRole>().AddSignInManager()
            .AddEntityFrameworkStores<ScadaDb>().AddTokenProvider<DataProtectorTokenProvider<IdentityUser>>(TokenOptions.DefaultProvider);
        services.AddAuthentication(EitherScheme)
            .AddPolicyScheme(EitherScheme, null, either => either.ForwardDefaultSelector = SchemeFor)
            .AddScheme<AuthenticationSchemeOptions, TokenAuthentication>(TokenAuthentication.Name, null)
            .AddCookie(SessionScheme, ConfigureCookie);

        var policies = services.AddAuthorizationBuilder().SetFallbackPolicy(Roles.Policy(Role.Viewer));
        Array.ForEach(Enum.GetValues<Role>(), role => policies.AddPolicy(role.ToString(), Roles.Policy(role)));
        services.AddRateLimiter(limits =>
        {
            limits.OnRejected = (rejected, _) => new ValueTask(SignInRoutes
                .SignInForm("Too many attempts. Wait a minute.", StatusCodes.Status429TooManyRequests).ExecuteAsync(rejected.HttpContext));
            limits.AddPolicy(SignInLimit, http => RateLimitPartition.GetFixedWindowLimiter(
                http.Connection.RemoteIpAddress?.ToString() ?? "",
                _ => new FixedWindowRateLimiterOptions { PermitLimit = SignInsPerMinute, Window = TimeSpan.FromMinutes(1) }));
        });
    }

    public static void UseAccess(this WebApplication app)
    {
        app.UseProxies(app.Services.GetRequiredService<ScadaSettings>());
        app.Use(GuardAsync);
        app.UseMiddleware<OriginCheck>();
        app.UseAuthentication();
        app.UseAuthorization();
        app.UseRateLimiter();
        app.UseAntiforgery();
    }

    /// <summary>A browser's cookie may read the API but change nothing there, so no other site can make it act.</summary>
    private static string SchemeFor(HttpContext http) =>
        IsApi(http.Request) && (http.Request.Headers.Authorization.Count > 0 || !HttpMethods.IsGet(http.Request.Method))
            ? TokenAuthentication.Name
            : SessionScheme;

    private static bool IsApi(HttpRequest request) => request.Path.StartsWithSegments("/api");

    private static Task GuardAsync(HttpContext http, RequestDelegate next)
    {
        var headers = http.Response.Headers;
        headers.ContentSecurityPolicy =
            "default-src 'self'; img-src 'self' data:; base-uri 'self'; form-action 'self'; frame-ancestors 'none'";
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "same-origin";
        return next(http);
    }

    private static void ConfigureIdentity(IdentityOptions identity)
    {
        identity.User.AllowedUserNameCharacters = "";
        identity.Lockout.MaxFailedAccessAttempts = SignInsPerMinute;
        identity.Password = new PasswordOptions
        {
            RequiredLength = Accounts.MinPasswordLength,
            RequiredUniqueChars = 5,
            RequireDigit = false,
            RequireLowercase = false,
            RequireUppercase = false,
            RequireNonAlphanumeric = false,
        };
    }

    private static void ConfigureCookie(CookieAuthenticationOptions cookie)
    {
        cookie.Cookie.Name = "tdrc.session";

        // Longer than a shift, in which a live page makes no request that would renew it.
        cookie.ExpireTimeSpan = TimeSpan.FromHours(16);
        cookie.Events.OnValidatePrincipal = context =>
        {
            if (context.HttpContext.RequestServices.GetRequiredService<Accounts>().Of(context.Principal!) is null)
            {
                context.RejectPrincipal();
            }

            return Task.CompletedTask;
        };
        cookie.Events.OnRedirectToLogin = context =>
        {
            var isPage = HttpMethods.IsGet(context.Request.Method) && !IsApi(context.Request)
                && !context.Request.Path.StartsWithSegments("/_blazor");
            context.Response.StatusCode = isPage ? StatusCodes.Status302Found : StatusCodes.Status401Unauthorized;
            context.Response.Headers[isPage ? "Location" : "WWW-Authenticate"] = isPage ? SignInRoutes.Path : TokenAuthentication.Name;
            return Task.CompletedTask;
        };
        cookie.Events.OnRedirectToAccessDenied = context =>
        {
            context.Response.StatusCode = StatusCodes.Status403Forbidden;
            return Task.CompletedTask;
        };
    }
}
