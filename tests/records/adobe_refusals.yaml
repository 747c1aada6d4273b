# The examples of adobe/xdm that are refused, by cause, each with its first refused path.
# Adobe's documents allow any further key, so unknown keys go unnoticed there. Ingestion refuses or drops them.

# Adobe wrote these to fail. Each lacks a required field.
meant to fail:
  datatypes/namespace.invalid.1: code
  datatypes/page.invalid.1: count

# A placeholder in braces and an address without its scheme are not URIs, and a number is not text.
wrong value:
  classes/consentpolicy.example.1: createdByBatchID
  datatypes/paid-media/paid-media-creative.example.5: paidMediaCreative.displayURL
  fieldgroups/product/product-measurement.example.1: productSize

# These data types only lend definitions to others. They have no fields of their own, so every key is unknown.
no fields:
  datatypes/extensible.example.1: dc:title
  datatypes/extensible.example.2: dc:title
  datatypes/extensible.example.3: '@context'
  datatypes/external/repo/common.example.1: dc:format

# The example wraps a data type's fields in one more object, which is named after the data type.
extra level:
  fieldgroups/deprecated/experienceevent-alert-setup-steps.example.1: alerts.alertSetup.tool-usage
  fieldgroups/deprecated/experienceevent-appointment-request-steps.example.1: userAccount.appointmentRequestSteps.tool-usage
  fieldgroups/deprecated/experienceevent-autopay-enrollment-details.example.1: autopayEnrollment.autoPayEnrollment.tool-usage
  fieldgroups/deprecated/experienceevent-dispute-steps.example.1: disputes.dispute.tool-usage
  fieldgroups/deprecated/experienceevent-financial-account-creation-steps.example.1: personalFinances.financialAccount.tool-usage
  fieldgroups/deprecated/experienceevent-financial-calculator-steps.example.1: personalFinances.calcuator.tool-usage
  fieldgroups/deprecated/experienceevent-paperless-enrollment-steps.example.1: userAccount.paperlessEnrollment.tool-usage
  fieldgroups/deprecated/experienceevent-referral-steps.example.1: web.referral.tool-usage
  fieldgroups/deprecated/experienceevent-request-credit-score-steps.example.1: personalFinances.requestCreditScore.tool-usage
  fieldgroups/deprecated/experienceevent-support-request.example.1: supportRequest.supportRequestSteps.tool-usage
  fieldgroups/deprecated/experienceevent-watchlist-steps.example.1: personalFinances.watchlistSteps.tool-usage
  fieldgroups/experience-event/experienceevent-file-download-details.example.1: fileTransfer.fileDownload.file-transfer
  fieldgroups/experience-event/experienceevent-file-upload-details.example.1: fileTransfer.fileUpload.file-transfer
  fieldgroups/experience-event/experienceevent-support-site-search.example.1: siteKnowledge.supportSiteSearch.internal-site-search
  fieldgroups/experience-event/industry-verticals/experienceevent-card-application-details.example.1: personalFinances.cardApplicationComparisons.comparisons
  fieldgroups/experience-event/industry-verticals/experienceevent-credit-limit-increase-details.example.1: personalFinances.creditLimitIncrease.form-applications
  fieldgroups/experience-event/industry-verticals/experienceevent-loan-application-details.example.1: personalFinances.loanApplicationDetails.loan.form-applications
  fieldgroups/experience-event/industry-verticals/experienceevent-upgrade-details.example.1: upgrades.upgradeTransaction.transaction
  fieldgroups/experience-event/industry-verticals/experienceevent-upsell-details.example.1: upsells.upsellTransaction.transaction

# A key has a typing error, a stray space or the wrong letter case.
misspelled:
  datatypes/application.example.2: sessionlength
  datatypes/data/order.example.2: refunds[*].refundAmmount
  datatypes/productlistitem.example.1: productCategories[*].categoryPathath
  datatypes/pushnotificationtoken.example.1: device.typeId
  fieldgroups/experience-event/events/engaged-with-dialogue.example.1: ' engagement'
  fieldgroups/experience-event/events/interacted-with-document-in-flow.example.1: interaction.documentInConversationalFlow.flowDetails.flowId
  fieldgroups/experience-event/experienceevent-knowledge-base-details.example.1: siteKnowledge.knowledgeBaseArticeID
  fieldgroups/experience-event/experienceevent-offer-impression-details.example.1: 'marketing '
  fieldgroups/experience-event/experienceevent-service-payment-details.example.1: 'xdm:'
  fieldgroups/experience-event/experienceevent-social-network-usage-details.example.1: 'marketing '
  fieldgroups/product/product-category.example.1: parentProductCatelogCategoryName
  fieldgroups/profile/profile-push-details.example.1: pushNotificationTokens[*].device.typeId

# The example has other keys that its schema does not define at that place.
undefined:
  classes/aircraft.example.1: type
  classes/b2b/opportunity.example.1: stage
  classes/campaign-member.example.1: campaign
  classes/content-experience.example.1: experienceChannel
  classes/digital-asset.example.1: digitalAsset._id
  classes/digital-experience.example.1: digitalExperience._id
  classes/experienceevent.example.1: commerce.order.payments[*].transactionId
  classes/experienceevent.example.2: advertising.adViewability.viewableFirstQuartile
  classes/experienceevent.example.3: advertising.adViewability.viewableFirstQuartile
  classes/experienceevent.example.4: media.mediaTimed.firstQuartiles
  classes/experienceevent.example.5: media.mediaTimed.primaryAssetReference._dc.publisher
  classes/experienceevent.example.6: media.mediaTimed.primaryAssetReference._dc.publisher
  classes/graphs.example.1: graphCreateTimestamp
  classes/loan.example.1: ID
  classes/profile.example.1: segments[*].timestamp
  common/identity.example.2: displayName
  datatypes/b2b/b2b-source.example.1: ID
  datatypes/b2b/organization.example.1: location.address.type
  datatypes/channels/application.example.1: id
  datatypes/channels/channel.example.1: metrics
  datatypes/deprecated/deprecated-consentpreferences.example.1: choices.marketingPreferences.iot
  datatypes/deprecated/media-timed-asset-reference.example.1: _dc.publisher
  datatypes/deprecated/media-timed-asset-reference.example.2: audio
  datatypes/deprecated/media-timed-asset-view-details.example.1: streamFormat
  datatypes/deprecated/media-timed-audio.example.1: album
  datatypes/deprecated/media-timed-chapter.example.1: _dc
  datatypes/deprecated/media-timed.example.1: primaryAssetReference._dc.publisher
  datatypes/deprecated/media.example.1: mediaTimed.mediaChapter.chapterAssetReference.name
  datatypes/deprecated/webpagedetails.example.1: errorPage
  datatypes/deprecated/webpagedetails.example.2: errorPage
  datatypes/enduserids.example.1: _experience.aaid._id
  datatypes/external/iptc/creator.example.1: _iptc4xmpExt.Identifier
  datatypes/external/schema/geocoordinates.example.1: description
  datatypes/geo-interaction-details.example.1: accuracy
  datatypes/industry-verticals/internal-site-search.example.1: type
  datatypes/industry-verticals/selfservice.example.1: id
  datatypes/industry-verticals/subscription.example.1: contractId
  datatypes/marketing/advertising.example.1: adViewability.viewableFirstQuartile
  datatypes/marketing/commerce.example.1: commerceScope.environment
  datatypes/namespace.example.1: _id
  datatypes/placecontext.example.1: POIinteraction.POIID
  datatypes/poi-detail.example.2: geoInteractionDetails.accuracy
  datatypes/segmentmembershipitem.example.1: profileStitchID.lastQualificationTime
  datatypes/webinfo.example.1: webReferrer.referrerType
  fieldgroups/account/events/account-data-value-change.example.1: attributeName
  fieldgroups/account/events/account-interesting-moment.example.1: source
  fieldgroups/account/events/account-score-change.example.1: newValue
  fieldgroups/account/events/add-to-account-list-change.example.1: listName
  fieldgroups/account/events/add-to-journey.example.1: source
  fieldgroups/account/events/remove-from-account-list-change.example.1: listName
  fieldgroups/account/events/remove-from-journey.example.1: source
  fieldgroups/agentic/ao-agents-event.example.1: agenticExperience.timestamp
  fieldgroups/campaign-member/campaign-member-details.example.1: campaignMember
  fieldgroups/deprecated/experienceevent-enduserids-deprecated.example.1: endUserIDs._experience.aaid._id
  fieldgroups/deprecated/experienceevent-media.example.1: media.mediaTimed.primaryAssetViewDetails.QOE
  fieldgroups/experience-event/events/engaged-with-agent-in-conversational-flow.example.1: engagement.agentInConversationalFlow.flowDetails.flowKey
  fieldgroups/experience-event/events/engaged-with-agent-in-dialog.example.1: engagement.agentInDialogue.dialogueDetails.dialogueKey
  fieldgroups/experience-event/events/engaged-with-conversational-flow.example.1: conversationalFlow
  fieldgroups/experience-event/experienceevent-advertising.example.1: advertising.adViewability.viewableFirstQuartile
  fieldgroups/experience-event/experienceevent-card-actions.example.1: personalFinances.cardActivated
  fieldgroups/experience-event/experienceevent-commerce.example.1: commerce.order.payments[*].transactionId
  fieldgroups/experience-event/experienceevent-enduserids.example.1: endUserIDs._experience.aaid._id
  fieldgroups/experience-event/experienceevent-inappmessage-tracking.example.1: action
  fieldgroups/experience-event/experienceevent-media-analytics.example.1: mediaReporting.states[*].set
  fieldgroups/experience-event/experienceevent-profile-stitch.example.1: segmentMemberships
  fieldgroups/experience-event/experienceevent-pushtracking.example.1: customAction
  fieldgroups/experience-event/experienceevent-segmentmembership.example.1: segmentMembership{*}{*}.timestamp
  fieldgroups/experience-event/experienceevent-user-login-details.example.1: userAccount.userAccountSwitch
  fieldgroups/experience-event/experienceevent-web.example.1: web.webPageDetails.errorPage
  fieldgroups/experience-event/industry-verticals/experienceevent-balance-transfers.example.1: personalFinances.balanceTransfer
  fieldgroups/experience-event/industry-verticals/experienceevent-deposit-details.example.1: personalFinances.deposits.transaction.balanceTransfer
  fieldgroups/experience-event/industry-verticals/experienceevent-device-trade-in-details.example.1: deviceTradeInDetails.deviceTradeInValue
  fieldgroups/experience-event/industry-verticals/experienceevent-flight-reservation.example.1: reservations.flightReservations[*].arrivalLocation
  fieldgroups/experience-event/industry-verticals/experienceevent-live-event-ticket-purchase.example.1: eventPurchaseDetails.tickets[*].ticketPurchase
  fieldgroups/experience-event/industry-verticals/experienceevent-prescription-details.example.1: prescriptions
  fieldgroups/experience-event/industry-verticals/experienceevent-reservation-details.example.1: reservations.itemComparison
  fieldgroups/experience-event/industry-verticals/experienceevent-vehicle-reservation.example.1: reservations.vehicleReservations[*].productID
  fieldgroups/graphs/graph.example.1: graphCreateTimestamp
  fieldgroups/opportunity/opportunity-components.example.1: sourceAccountID
  fieldgroups/opportunity-contact-role/opportunity-contact-role-details.example.1: role
  fieldgroups/product/product-brand.example.1: brandImageURL
  fieldgroups/profile/profile-personal-finance-details.example.1: personalFinances.creditScore
  fieldgroups/profile/profile-personal-tax-profile-details.example.1: personalTaxProfile
  fieldgroups/profile/profile-subscriptions.example.1: subscriptions[*].contractId
  fieldgroups/profile/profile-travel-preferences.example.1: earlyCheckIn
  fieldgroups/profile/profile-work-details.example.1: assistantDetails
  fieldgroups/shared/experienceevent-consumer.example.1: commerce.order.payments[*].transactionId
  fieldgroups/shared/external-source-system-audit-details.example.1: createdBy
  fieldgroups/shared/forecasted-weather.example.1: weather.forecast.day01Forecast.day.cloudCover.miles
  fieldgroups/shared/identitymap.example.1: _data
  fieldgroups/shared/identitymap.example.2: CRM
  fieldgroups/shared/segmentation.example.1: segmentMembership{*}{*}.timestamp
