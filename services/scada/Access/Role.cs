using System.Security.Claims;
using Microsoft.AspNetCore.Authorization;

namespace Tdrc.Scada.Access;

/// <summary>Each role may do all that those before it may.</summary>
internal enum Role
{
    Viewer = 1,
    Operator = 2,
    Administrator = 3,
}

internal static class Roles
{
    public static AuthorizationPolicy Policy(Role least) =>
        new AuthorizationPolicyBuilder()
            .RequireRole(Enum.GetValues<Role>().Where(role => role >= least).Select(role => role.ToString())).Build();

    public static T RequireRole<T>(this T endpoints, Role least)
        where T : IEndpointConventionBuilder => endpoints.RequireAuthorization(least.ToString());

    /// <summary>The name under which the audit log knows the caller.</summary>
    public static string Actor(this ClaimsPrincipal caller) => caller.Identity?.Name ?? "";

    public static ClaimsPrincipal Principal(string scheme, string name, Role role, params IEnumerable<Claim> more) =>
        new(new ClaimsIdentity([new Claim(ClaimTypes.Name, name), new Claim(ClaimTypes.Role, role.ToString()), .. more], scheme));

    public static Role Require(Role role) =>
        Enum.IsDefined(role) ? role : throw new RefusedException(Refusal.Invalid, "The role is viewer, operator or administrator.");
}
